import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { parseEntrant } from '../arena/entrants.js';
import { isFile } from '../inputs.js';
import type { UserCode } from '../programs/cast.js';
import { wordsOf } from '../programs/spec.js';

/** A hash of each piece of a user's code. It does not depend on where the files are. */
export async function fingerprintsOf(code: UserCode): Promise<Record<string, string>> {
  const { world, server, client = [], entrant = [] } = code;
  const pieces: [string, readonly string[]][] = [
    ['--world', world === undefined ? [] : [world]],
    ['--server', wordsOf(server ?? '')],
    ['--client', client.flatMap(wordsOf)],
    ...entrant
      .map(parseEntrant)
      .map(({ name, source }): [string, string[]] => [`--entrant ${name}`, wordsOf(source)]),
  ];
  const fingerprints: Record<string, string> = {};
  for (const [flag, words] of pieces.filter(([, each]) => each.length > 0)) {
    const hash = createHash('sha256');
    for (const word of words) hash.update(await contentOf(word)).update('\0');
    fingerprints[flag] = hash.digest('hex');
  }
  return fingerprints;
}

/** A module counts with the files that it imports, though not with its packages. */
async function contentOf(word: string): Promise<string | Uint8Array> {
  if (!isFile(word)) return word;
  if (!/\.[cm]?[jt]s$/.test(word)) return readFileSync(word);
  const built = await build({
    entryPoints: [word],
    bundle: true,
    write: false,
    minify: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    logLevel: 'silent',
    // One that does not compile says so when it is loaded.
  }).catch(() => undefined);
  return built?.outputFiles[0]?.contents ?? readFileSync(word);
}
