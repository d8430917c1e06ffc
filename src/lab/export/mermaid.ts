import { printable } from '../../actors/printable.js';

/** Text that Mermaid shows and does not read: all but the plainest characters become entities. */
export function mermaidText(text: string, limit = 80): string {
  const characters = Array.from(printable(text.slice(0, 2 * limit)));
  const shown = characters.length > limit ? [...characters.slice(0, limit), '…'] : characters;
  return shown
    .map((each) => (/[\p{L}\p{N} .,_=/!?'…-]/u.test(each) ? each : `#${each.codePointAt(0)};`))
    .join('');
}
