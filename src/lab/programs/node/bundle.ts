import { readFileSync, realpathSync } from 'node:fs';
import { isBuiltin, SourceMap } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { build, transform, type BuildResult, type Plugin } from 'esbuild';
import * as z from 'zod';
import { reasonOf } from '../../../net/sockets/reasons.js';
import { InputError } from '../../input-error.js';
import { compilerError } from '../../modules/compiler-error.js';
import { nameBundle } from '../location.js';

/** A program with all its packages, compiled once. Each call of `run` has fresh module state. */
export interface Bundle {
  readonly path: string;
  /** The promise waits for a top-level `await`. */
  run(globals: object): Promise<void>;
}

const sourceMap = z.object({ sources: z.array(z.string()), mappings: z.string() });
const PER_FILE = /__dirname|__filename|import\.meta|require\.main|module\.parent/;
/** The bundler follows only the `require` that it knows, so the one that an ES module makes is dropped. */
const OWN_REQUIRE = /\b(const|let|var)\s+require\s*=\s*(\w+\.)?createRequire\(import\.meta\.\w+\)/;

export async function bundle(file: string): Promise<Bundle> {
  const path = realPath(file);
  const { outputFiles, metafile } = await compile(file, path);
  const [map = '', code = ''] = outputFiles.map(({ text }) => text);
  const { sources, mappings } = sourceMap.parse(JSON.parse(map));
  const payload = { version: 3, file, sourceRoot: '', sourcesContent: [], names: [], mappings };
  const filename = nameBundle(
    new SourceMap({ ...payload, sources: sources.map((source) => resolve(source)) }),
  );
  const files = Object.entries(metafile.inputs).filter(([name]) => !/^(<|builtin:)/.test(name));
  const isModule = files.some(([name, { format }]) => resolve(name) === path && format === 'esm');
  // Node runs an ES module inside a promise, which puts its promises before its ticks.
  const prelude =
    (files.every(([, { format }]) => format === 'esm') ? '"use strict";' : '') +
    (isModule ? 'await null;' : '');
  // Globals are parameters, which are fast. `with` finds those that the program adds to `globalThis`.
  const used = new Set(code.match(/[\w$]+/g));
  const all = [...new Set(['require', 'WebSocket', ...Object.getOwnPropertyNames(globalThis)])]
    .filter((name) => used.has(name) && name !== 'eval')
    .join();
  const wrapped = `(function(){with(arguments[0])return(function({${all}}){return(async function(){${prelude}\n${code}\n})()})(arguments[0])})`;
  const start: unknown = new Script(wrapped, { filename, lineOffset: -1 }).runInThisContext();
  if (typeof start !== 'function') throw new Error('a bundle is a function');
  return {
    path,
    run: async (globals) => void (await Reflect.apply(start, undefined, [globals])),
  };
}

function realPath(file: string): string {
  try {
    return realpathSync(file);
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${reasonOf(error)}`);
  }
}

function compile(
  file: string,
  path: string,
): Promise<BuildResult<{ write: false; metafile: true }>> {
  return build({
    stdin: { contents: `import ${JSON.stringify(path)}`, resolveDir: '.' },
    absWorkingDir: process.cwd(),
    outfile: 'bundle.js',
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: `node${process.versions.node}`,
    sourcemap: 'external',
    sourcesContent: false,
    ignoreAnnotations: true,
    supported: { hashbang: false, 'dynamic-import': false },
    logLevel: 'silent',
    plugins: [leftToRequire, perFileNames(path)],
  }).catch((error: unknown) => {
    throw compilerError(file, error);
  });
}

/** Node's own modules, native ones and missing ones are for the host's `require` to answer. */
const leftToRequire: Plugin = {
  name: 'left-to-require',
  setup(plugin) {
    plugin.onResolve({ filter: /^/ }, async ({ path, kind, resolveDir, ...rest }) => {
      const isRequired = kind === 'require-call';
      if (isBuiltin(path)) return isRequired ? { external: true } : { path, namespace: 'builtin' };
      if (!isRequired || rest.pluginData || !resolveDir.includes('node_modules')) return undefined;
      const found = await plugin.resolve(path, { kind, resolveDir, pluginData: true });
      return found.errors.length > 0 || found.path.endsWith('.node')
        ? { external: true }
        : undefined;
    });
    plugin.onLoad({ filter: /^/, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)})`,
    }));
  },
};

/** Fills in what each file would know of itself, were it not bundled. */
function perFileNames(main: string): Plugin {
  return {
    name: 'per-file-names',
    setup(plugin) {
      plugin.onLoad({ filter: /\.[cm]?[jt]s$/, namespace: 'file' }, async ({ path }) => {
        const source = readFileSync(path, 'utf8');
        if (!PER_FILE.test(source)) return undefined;
        const [url, folder, isMain] = [pathToFileURL(path).href, dirname(path), path === main];
        const { code } = await transform(source.replace(OWN_REQUIRE, ''), {
          loader: path.endsWith('ts') ? 'ts' : 'js',
          sourcefile: path,
          sourcemap: 'inline',
          define: {
            __filename: JSON.stringify(path),
            __dirname: JSON.stringify(folder),
            'import.meta': JSON.stringify({ url, filename: path, dirname: folder, main: isMain }),
            'require.main': isMain ? 'module' : JSON.stringify({ filename: main }),
            'module.parent': isMain ? 'null' : '{}',
          },
        });
        return { contents: code, loader: 'js' };
      });
    },
  };
}
