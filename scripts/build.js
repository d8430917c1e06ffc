import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

rmSync('dist', { recursive: true, force: true });
await build({
  ...BUNDLING,
  entryPoints: {
    botworlds: 'src/cli/main.ts',
    batch: 'src/lab/sweep/batch.ts',
    bridge: 'src/lab/arena/bridge.ts',
  },
  outdir: 'dist',
});
chmodSync('dist/botworlds.js', 0o755);
