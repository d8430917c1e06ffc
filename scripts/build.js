import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

rmSync('dist', { recursive: true, force: true });

// The command, and the two threads that it starts.
await build({
  ...BUNDLING,
  entryPoints: {
    botworlds: 'src/cli/main.ts',
    batch: 'src/lab/sweep/batch.ts',
    bridge: 'src/lab/arena/bridge.ts',
  },
  chunkNames: 'command/[name]-[hash]',
  outdir: 'dist',
});
chmodSync('dist/botworlds.js', 0o755);

// The library shares XState, RxJS and zod with the program that imports it.
await build({
  ...BUNDLING,
  alias: {},
  banner: {},
  packages: 'external',
  entryPoints: ['src/index.ts'],
  chunkNames: 'library/[name]-[hash]',
  outdir: 'dist',
});
