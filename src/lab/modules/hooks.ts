// Node's module hooks for a user's world. They run on a thread of their own.

import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packagePath } from '../package.js';

const LIBRARY = pathToFileURL(packagePath('dist', 'index.js')).href;
const OWN = pathToFileURL(packagePath('dist')).href;
const TIMERS = `${OWN}/command/world-timers.js`;
/** A second copy of these would not know the first one's classes. */
const SHARED = /^(botworlds$|(xstate|rxjs|zod)(\/|$))/;

const isPackage = (url: string): boolean => url.startsWith(OWN) || url.includes('/node_modules/');

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (SHARED.test(specifier)) return next(specifier, { ...context, parentURL: LIBRARY });
  if (/^(node:)?timers\/promises$/.test(specifier) && !isPackage(context.parentURL ?? ''))
    return next(TIMERS, context);
  const isTypeScript = /\.m?ts$/.test(context.parentURL ?? '');
  // TypeScript names a file by what it would be compiled to, or with no ending.
  const others =
    isTypeScript && specifier.startsWith('.')
      ? [specifier.replace(/js$/, 'ts'), `${specifier}.ts`, `${specifier}/index.ts`]
      : [];
  try {
    return await next(specifier, context);
  } catch (error) {
    for (const other of others) {
      const found = await Promise.resolve(next(other, context)).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

/** Node 20 cannot run TypeScript. */
export const load: LoadHook = async (url, context, next) => {
  if (!/^file:.*\.m?ts$/.test(url)) return next(url, context);
  const { transform } = await import('esbuild');
  const sourcefile = fileURLToPath(url);
  const { code } = await transform(await readFile(sourcefile), {
    loader: 'ts',
    target: `node${process.versions.node}`,
    sourcefile,
    sourcemap: 'inline',
  });
  return { format: 'module', source: code, shortCircuit: true };
};
