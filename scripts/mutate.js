// Plants one bug at a time in a world's rules, codec and server, and counts those that a sweep finds.
import { readFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { Stryker } from '@stryker-mutator/core';
import seedrandom from 'seedrandom';

const USAGE = 'Usage: npm run mutate <world> -- [--sample N|all] [--seed N] [--jobs N] [--again]';
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    jobs: { type: 'string' },
    // Only the survivors of the last run, to see whether a sharper invariant finds them.
    again: { type: 'boolean' },
  },
});
const [world] = positionals;
const size = values.sample === 'all' ? Infinity : Number(values.sample);
if (!existsSync(`sims/${world}-stress.yaml`) || !(size > 0)) {
  console.error(USAGE);
  process.exit(2);
}

const engines =
  readFileSync(`src/worlds/${world}/index.ts`, 'utf8').match(/engines\/[\w-]+(?=\/)/g) ?? [];
const folders = [...new Set([world, ...engines])];
const options = {
  mutate: folders.map((folder) => `src/worlds/${folder}/{rules,codec,server}{.ts,/**/*.ts}`),
  ignorePatterns: ['dist', '.cache', 'test', 'docs'],
  tempDirName: `.cache/stryker/${world}`,
  cleanTempDir: 'always',
  disableTypeChecks: false,
  reporters: [],
  logLevel: 'error',
  ...(values.jobs && { concurrency: Number(values.jobs) }),
};
const survivorsFile = `.cache/stryker/${world}.json`;
const keyOf = ({ fileName, location: { start, end }, replacement }) =>
  JSON.stringify([fileName, start, end, replacement]);

// Stryker cannot sample. So a first pass lists the mutants, and a second tests only the chosen ones.
const all = await new Stryker({ ...options, commandRunner: { command: 'true' } }).runMutationTest();
const random = seedrandom(values.seed);
const wanted = values.again && new Set(JSON.parse(readFileSync(survivorsFile, 'utf8')));
const ids = all
  .toSorted((a, b) => a.id - b.id)
  .filter((mutant) => !wanted || wanted.has(keyOf(mutant)))
  .map(({ id }) => ({ id, rank: random() }))
  .sort((a, b) => a.rank - b.rank)
  .slice(0, size)
  .map(({ id }) => id);
const tested = await new Stryker({
  ...options,
  buildCommand: 'node scripts/mutant-build.js',
  commandRunner: {
    command: `case "$__STRYKER_ACTIVE_MUTANT__" in ''|${ids.join('|')}) node .cache/bundles/mutant.js ${world};; esac`,
  },
  // A mutant that hangs is stopped from within. This is only for one that blocks the process.
  timeoutFactor: 10,
  timeoutMS: 120_000,
}).runMutationTest();

const chosen = tested.filter(({ id }) => ids.includes(id));
const survivors = chosen.filter(({ status }) => status === 'Survived').sort((a, b) => a.id - b.id);
for (const { fileName, location, replacement } of survivors) {
  const lines = readFileSync(fileName, 'utf8').split('\n');
  const { start, end } = location;
  const last = start.line === end.line ? end.column - 1 : undefined;
  const original = lines[start.line - 1].slice(start.column - 1, last);
  console.log(`${fileName.slice(fileName.indexOf('src/'))}:${start.line}`);
  console.log(
    `  - ${original.slice(0, 140)}\n  + ${replacement.replace(/\s+/g, ' ').slice(0, 140)}`,
  );
}
mkdirSync('.cache/stryker', { recursive: true });
writeFileSync(survivorsFile, JSON.stringify(survivors.map(keyOf)));
const killed = chosen.length - survivors.length;
console.log(
  `${world}: ${killed} of ${chosen.length} mutants died (${Math.floor((100 * killed) / chosen.length)}%), out of ${all.length} in all`,
);
