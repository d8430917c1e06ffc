import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { BUNDLING } from './bundling.js';

/** Ink has a top-level `await`, so the one file that imports it stays a module. */
const screenApart = {
  name: 'screen-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/screen\.js$/ }, () => ({
      path: './command/screen.js',
      external: true,
    })),
};

/** Builds the command as the one script that `src/cli/launch.ts` runs, and returns its inputs. */
export async function buildScript(entryPoint) {
  const outfile = 'dist/command/main.cjs';
  const { outputFiles, metafile } = await build({
    ...BUNDLING,
    entryPoints: [entryPoint],
    outfile,
    format: 'cjs',
    splitting: false,
    // Every start reads the whole text, cached or not.
    minifyWhitespace: true,
    lineLimit: 500,
    define: { 'import.meta.url': 'scriptUrl' },
    banner: { js: "(function (require, scriptUrl, importModule) { 'use strict';" },
    footer: { js: '})' },
    plugins: [screenApart],
    metafile: true,
    write: false,
  });
  const script = metafile.outputs[outfile].imports
    .filter(({ kind }) => kind === 'dynamic-import')
    .reduce(
      (text, { path }) => text.replaceAll(`import("${path}")`, `importModule("${path}")`),
      outputFiles[0].text,
    );
  writeFileSync(outfile, script);
  return Object.keys(metafile.inputs);
}

/** Keeps the code that V8 compiles during a run, which is mostly what every world needs. */
export function cacheScript() {
  const env = { ...process.env, BOTWORLDS_BUILD_CACHE: '1' };
  try {
    execFileSync(process.execPath, ['dist/botworlds.js', 'sim', 'psi'], { env, timeout: 60_000 });
  } catch {
    // The command works without a cache, and a broken run is for the tests to report.
  }
}
