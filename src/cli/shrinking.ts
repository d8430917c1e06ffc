import { basename, extname, join } from 'node:path';
import { Document, visit } from 'yaml';
import { store } from '../actors/files.js';
import type { Loaded } from '../lab/scenario/plan.js';
import { shrink, type Shrunk } from '../lab/sweep/shrink.js';
import type { Failure } from '../lab/sweep/tally.js';
import { DiskFiles } from '../net/sockets/files.js';
import { prepareFolder } from './files.js';
import { flagged } from './options.js';
import { commandLine, status, text } from './output.js';

export interface Saved extends Omit<Shrunk, 'scenario' | 'detail'> {
  readonly invariant: string;
  readonly seed: number;
  readonly file: string;
  readonly command: string;
}

const MAX_SHRINKS = 5;
/** These runs did not end by themselves, so shrinking them would take for ever. */
const ENDLESS = ['real-time-limit', 'event-limit'];

/** Shrinks each failure, and saves it as a scenario file. */
export async function shrinkAll(
  loaded: Loaded,
  failures: readonly Failure[],
  options: { out: string; entrant?: string[] },
  signal: AbortSignal,
): Promise<Saved[]> {
  const saved: Saved[] = [];
  for (const { seed, invariant } of failures
    .filter((each) => !ENDLESS.includes(each.invariant))
    .slice(0, MAX_SHRINKS)) {
    if (signal.aborted) break;
    status(text(`shrinking seed ${seed} (${invariant})`, 'dim'));
    const result = await shrink(loaded, seed, invariant, signal);
    status();
    if (!result) continue;
    const { scenario, detail, ...sizes } = result;
    const document = new Document(
      { ...scenario, summary: `Breaks ${invariant}: ${detail}`.slice(0, 200) },
      { aliasDuplicateObjects: false },
    );
    // One bot or fault a line.
    visit(document, { Map: (_, node, path) => void (node.flow = path.length > 1) });
    const wanted = `${basename(loaded.name, extname(loaded.name))}-${invariant}-${seed}.yaml`;
    const file = join(
      options.out,
      store(
        new DiskFiles(prepareFolder(options.out)),
        wanted,
        Buffer.from(document.toString({ lineWidth: 0 })),
      ),
    );
    saved.push({
      invariant,
      seed,
      ...sizes,
      file,
      command: commandLine(['sim', file, ...flagged('--entrant', options.entrant)]),
    });
  }
  return saved;
}
