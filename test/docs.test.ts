// What is generated from the code. `npx vitest run test/docs.test.ts -u` brings it up to date.
import { readFileSync } from 'node:fs';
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
