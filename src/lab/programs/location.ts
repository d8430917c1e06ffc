import type { SourceMap } from 'node:module';
import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { textOfThrown } from '../../actors/thrown.js';
import { packagePath } from '../package.js';

const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm;
const OURS = ['dist', 'src'].map((folder) => packagePath(folder) + sep);
const SHARED = /[/\\]node_modules[/\\](xstate|rxjs|zod|piscina|commander|@?vitest)[/\\]/;

const bundles: SourceMap[] = [];

/**
 * The file name to compile a bundle under, so that `unbundled` finds its sources. Its folder keeps Node
 * from warning of what the packages in it do.
 */
export function nameBundle(map: SourceMap): string {
  return `/node_modules/bundle-${bundles.push(map)}.js`;
}

/** The text, with each place in a bundle changed to its place in the user's own files. */
export function unbundled(text: string): string {
  return text.replace(/\/node_modules\/bundle-(\d+)\.js:(\d+):(\d+)/g, (place, n, line, column) => {
    const found = bundles[Number(n) - 1]?.findEntry(Number(line) - 1, Number(column) - 1);
    return found && 'originalSource' in found
      ? `${found.originalSource}:${found.originalLine + 1}:${found.originalColumn + 1}`
      : place;
  });
}

/** The innermost `file:line` of a user's own code in an error's stack, or else of a package of theirs. */
export function locationOf(error: unknown): string | undefined {
  const stack = unbundled((error instanceof Error && error.stack) || '');
  const frames = [...stack.matchAll(FRAME)]
    .map(([, file = '', line]) => ({
      path: file.startsWith('file:') ? fileURLToPath(file) : file,
      line,
    }))
    .filter(({ path }) => isAbsolute(path) && !SHARED.test(path))
    .filter(({ path }) => !OURS.some((folder) => path.startsWith(folder)));
  const frame = frames.find(({ path }) => !path.includes('node_modules')) ?? frames[0];
  if (!frame) return undefined;
  const near = relative('.', frame.path);
  return `${near.startsWith('..') ? frame.path : near}:${frame.line}`;
}

/** What was thrown, and where in a user's code. */
export function locatedText(error: unknown): string {
  const location = locationOf(error);
  return textOfThrown(error).replace(/\s*\n\s*/g, ' ') + (location ? ` (${location})` : '');
}
