import { spawnSync } from 'node:child_process';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

/** Bundles a TypeScript file as the command is, and says where the bundle is. */
export async function bundle(file) {
  await build({ ...BUNDLING, entryPoints: [file], outdir: '.cache/bundles' });
  return `.cache/bundles/${basename(file, '.ts')}.js`;
}

/** Runs a TypeScript file in a process of its own. */
export async function run(file) {
  const { status } = spawnSync(process.execPath, ['--expose-gc', await bundle(file)], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
