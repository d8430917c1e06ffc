import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';
import { buildScript, cacheScript } from './command-script.js';
import { noticesFor } from './notices.js';

const COMMAND = { main: 'src/cli/main.ts', batch: 'src/lab/sweep/batch.ts' };
const THREADS = {
  bridge: 'src/lab/arena/bridge.ts',
  hooks: 'src/lab/modules/hooks.ts',
  'match-thread': 'src/lab/arena/match-thread.ts',
  'entrant-main': 'src/lab/arena/entrant-main.ts',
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

// The command with its packages inside, and the threads and the screen that it starts.
const { metafile } = await build({
  ...BUNDLING,
  entryPoints: { batch: COMMAND.batch, screen: 'src/ui/dashboard/screen.tsx', ...THREADS },
  outdir: 'dist/command',
  metafile: true,
});
const inputs = [...(await buildScript(COMMAND.main)), ...Object.keys(metafile.inputs)];
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesFor(inputs));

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

// What `--html` puts into a page.
await build({
  entryPoints: {
    run: 'src/ui/page/browser/main.ts',
    'run-style': 'src/ui/page/browser/styles/run.css',
    'report-style': 'src/ui/page/browser/styles/report.css',
  },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  outdir: 'dist/page',
  logLevel: 'warning',
});

const sources = readdirSync('src', { recursive: true }).filter((file) => /\.tsx?$/.test(file));
const hash = createHash('sha256');
for (const file of sources.sort())
  hash.update(readFileSync(`src/${file}`, 'utf8').replaceAll('\r', ''));
writeFileSync('dist/source-hash', hash.digest('hex').slice(0, 8));

cacheScript();
