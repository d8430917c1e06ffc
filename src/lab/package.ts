import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let root = dirname(fileURLToPath(import.meta.url));
while (!existsSync(join(root, 'package.json')) && root !== dirname(root)) root = dirname(root);

/** A file of this package, whether it runs from `src` or from a bundle in `dist`. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export function version(): string {
  const manifest = readFileSync(packagePath('package.json'), 'utf8');
  return /"version": *"(.+?)"/.exec(manifest)?.[1] ?? 'unknown';
}

/** Such as `0.1.0+3f9a12c0`. The hash is of the source, since any change to that may change a digest. */
export function release(): string {
  return `${version()}+${readFileSync(packagePath('dist', 'source-hash'), 'utf8')}`;
}
