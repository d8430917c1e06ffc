import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

const COMMAND = { main: 'src/cli/main.ts', batch: 'src/lab/sweep/batch.ts' };
const THREADS = {
  bridge: 'src/lab/arena/bridge.ts',
  hooks: 'src/lab/modules/hooks.ts',
  'world-timers': 'src/lab/modules/world-timers.ts',
  'stall-thread': 'src/cli/stall-thread.ts',
};

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: ['src/cli/launch.ts'],
  banner: { js: '#!/usr/bin/env node' },
  outfile: 'dist/botworlds.js',
});
chmodSync('dist/botworlds.js', 0o755);

// The command with its packages inside, and the threads that it starts.
await build({ ...BUNDLING, entryPoints: { ...COMMAND, ...THREADS }, outdir: 'dist/command' });

// The library shares XState, RxJS and zod with the user's code, and so does the command for `--world`.
await build({
  ...BUNDLING,
  alias: {},
  banner: {},
  packages: 'external',
  entryPoints: {
    index: 'src/index.ts',
    'library/main': COMMAND.main,
    'library/batch': COMMAND.batch,
  },
  chunkNames: 'library/[name]-[hash]',
  outdir: 'dist',
});
