import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packagePath, release } from '../../lab/package.js';
import { escaped, html, Markup, type Content } from './markup.js';
import { without } from './secrets.js';

export interface Heading {
  /** The command that the page is of. */
  readonly kind: string;
  readonly title: string;
  readonly facts: readonly string[];
  readonly verdict: { readonly text: string; readonly tone: 'good' | 'bad' | 'warn' };
  readonly command: string;
}

export interface Page extends Heading {
  readonly body: Content;
  readonly secrets?: readonly string[];
  /** A run's data, in base64. Only a page that has some has a script. */
  readonly data?: string;
}

const SIGNS = { good: '✓', bad: '✗', warn: '!' };

/** The whole file. Its policy lets it load nothing, and run no script but its own. */
export function documentOf(page: Page): string {
  const { kind, title, body, data, command, secrets = [] } = page;
  const script = data === undefined ? undefined : built('run.js');
  const style = built(script ? 'run-style.css' : 'report-style.css');
  const policy = [
    "default-src 'none'",
    "style-src 'unsafe-inline'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    ...(script
      ? [`script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`]
      : []),
  ];
  const content = html`${headerOf(page)}
    <main>${body}</main>
    <footer>${commandOf(command)}<span>Made by botworlds ${release()}</span></footer>`;
  const hidden = secrets.map(escaped);
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    `<title>${escaped(`${title} · botworlds ${kind}`)}</title>`,
    `<style>${style}</style>`,
    content.source.replace(/(?<=>)[^<]+/g, (text) => without(hidden, text)),
    ...(script
      ? [
          `<script id="data" type="application/octet-stream">${data}</script>`,
          `<script type="module">${script}</script>`,
        ]
      : []),
    '</html>\n',
  ].join('\n');
}

export function commandOf(command: string): Markup {
  return html`<code class="command">${command}</code>`;
}

export function noticesOf(notices: readonly string[]): Content {
  return (
    notices.length > 0 &&
    html`<ul class="notices">
      ${notices.map((notice) => html`<li>${notice}</li>`)}
    </ul>`
  );
}

function headerOf({ kind, title, facts, verdict }: Heading): Markup {
  return html`<header>
    <div>
      <h1><small>botworlds ${kind}</small> ${title}</h1>
      <ul class="facts">
        ${facts.map((fact) => html`<li>${fact}</li>`)}
      </ul>
    </div>
    <p class="verdict ${verdict.tone}">${SIGNS[verdict.tone]} ${verdict.text}</p>
  </header>`;
}

function built(name: string): string {
  return readFileSync(packagePath('dist', 'page', name), 'utf8');
}
