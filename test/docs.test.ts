// What is generated from the code. `npx vitest run test/docs.test.ts -u` brings it up to date.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CATALOGUE } from '../src/catalogue.js';
import { statechartsOf } from '../src/lab/export/statechart.js';
import { loadWorld } from '../src/lab/scenario/load.js';
import { scenarioFileSchema } from '../src/lab/scenario/schema.js';
import { describe } from '../src/lab/scenario/validate.js';

const BLOCK = /(?<=<!-- statecharts -->\n)[^]*(?=<!-- \/statecharts -->)/;

test.each(Object.keys(CATALOGUE))('the page of %s shows its machines as they are', async (name) => {
  const page = readFileSync(`docs/worlds/${name}.md`, 'utf8');
  const charts = statechartsOf(await loadWorld(name));
  expect(page).toMatch(BLOCK);
  await expect(page.replace(BLOCK, () => `\n${charts}\n`)).toMatchFileSnapshot(
    `../docs/worlds/${name}.md`,
  );
});

test.each(Object.keys(CATALOGUE))('the page of %s has the headings of every world', (name) => {
  expect(readFileSync(`docs/worlds/${name}.md`, 'utf8').match(/(?<=^## ).*/gm)).toEqual([
    'Origin',
    'Try it',
    'Wire format',
    'Rules and choices',
    'Settings',
    'Bots',
    'Checks',
    'Invariants',
    'Limits',
    'Other implementations',
    'Statecharts',
  ]);
});

test('the reference names everything that the library exports', () => {
  const reference = readFileSync('docs/reference.md', 'utf8');
  const lists = readFileSync('src/index.ts', 'utf8').match(/(?<=\{)[^}]+/g);
  const names = lists.join().replaceAll('type ', '').match(/\w+/g);
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(reference))).toEqual([]);
});

test('every link in the manual leads to a file, and to a heading in it', () => {
  const pages = readdirSync('docs', { recursive: true }).filter((file) => file.endsWith('.md'));
  const anchorsOf = (page) =>
    (readFileSync(page, 'utf8').match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', 'CONTRIBUTING.md', ...pages.map((page) => `docs/${page}`)].flatMap(
    (page) =>
      [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].flatMap(
        ([link, file, anchor]) => {
          const target = file ? join(dirname(page), file) : page;
          return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor))
            ? []
            : `${page}: ${link}`;
        },
      ),
  );
  expect(broken).toEqual([]);
});

test('the JSON Schema is that of a scenario', async () => {
  const { properties, ...rest } = describe(scenarioFileSchema);
  const schema = {
    ...rest,
    properties: {
      ...properties,
      world: { type: 'string', examples: [...Object.keys(CATALOGUE), 'raw'] },
    },
  };
  await expect(`${JSON.stringify(schema, undefined, 2)}\n`).toMatchFileSnapshot(
    '../scenario.schema.json',
  );
});
