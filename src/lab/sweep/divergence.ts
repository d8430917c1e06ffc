import * as z from 'zod';
import type { Entry } from '../../actors/journal.js';
import { quoted } from '../../actors/printable.js';
import { describeValue } from '../describe.js';
import { toJson } from '../trace/json.js';

export const USUAL_CAUSES =
  "Math.random, Date, or a module's variables, which live on from run to run";

/** The first place where two runs of one seed part, with what each did there. */
export const divergenceSchema = z.object({
  atMs: z.number(),
  first: z.string(),
  second: z.string(),
});
export type Divergence = z.output<typeof divergenceSchema>;

/** What a program prints may differ, as it may in a digest. */
export function divergenceOf(...runs: [readonly Entry[], readonly Entry[]]): Divergence {
  const [first = [], second = []] = runs.map((entries) =>
    entries.filter(({ type }) => type !== 'log'),
  );
  const at = [...first, undefined].findIndex(
    (entry, n) => toJson(entry ?? {}) !== toJson(second[n] ?? {}),
  );
  const [one, other] = [first[at], second[at]];
  return {
    atMs: Math.min(one?.t ?? other?.t ?? 0, other?.t ?? Infinity),
    first: inWords(one, at),
    second: inWords(other, at),
  };
}

function inWords(entry: Entry | undefined, at: number): string {
  if (!entry) return at < 0 ? 'differs somewhere later' : 'ended';
  const { t, host, type, ...rest } = entry;
  const what = 'bytes' in entry && entry.bytes ? quoted(entry.bytes) : describeValue(rest);
  return `at ${t} ms, ${host} ${type} ${what}`;
}
