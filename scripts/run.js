import { spawnSync } from 'node:child_process';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

/** Runs a TypeScript file in a process of its own, bundled as the command is. */
export async function run(file) {
  await build({ ...BUNDLING, entryPoints: [file], outdir: '.cache/bundles' });
  const bundle = `.cache/bundles/${basename(file, '.ts')}.js`;
  const { status } = spawnSync(process.execPath, ['--expose-gc', bundle], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
