// Runs the benchmarks that are named, or all of them.
import { readdirSync } from 'node:fs';
import { run } from './run.js';

const all = readdirSync('bench').flatMap((file) =>
  file.endsWith('.ts') ? [file.slice(0, -3)] : [],
);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
for (const name of names) {
  if (!all.includes(name)) {
    console.error(`There is no benchmark "${name}". Choose from ${all.join(', ')}.`);
    process.exit(2);
  }
  console.log(`\n${name}`);
  await run(`bench/${name}.ts`);
}
