// Runs the benchmarks that are named, or all of them, each bundled as the command is.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

const all = readdirSync('bench').flatMap((file) =>
  file.endsWith('.ts') ? [file.slice(0, -3)] : [],
);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
for (const name of names) {
  if (!all.includes(name)) {
    console.error(`There is no benchmark "${name}". Choose from ${all.join(', ')}.`);
    process.exit(2);
  }
  await build({ ...BUNDLING, entryPoints: [`bench/${name}.ts`], outdir: '.cache/bench' });
  console.log(`\n${name}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', `.cache/bench/${name}.js`], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
