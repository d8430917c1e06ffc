import { basename, extname, join } from 'node:path';
import { Document, visit } from 'yaml';
import { store } from '../actors/files.js';
import type { UserCode } from '../lab/programs/cast.js';
import type { Loaded } from '../lab/scenario/plan.js';
import { shrinkEach, type Shrunk } from '../lab/sweep/shrink.js';
import type { Failure } from '../lab/sweep/tally.js';
import { DiskFiles } from '../net/sockets/files.js';
import { reasonOf } from '../net/sockets/reasons.js';
import { userCodeWords } from './options.js';
import { asArgument, commandLine, failLater, status, text } from './output.js';

export interface Saved extends Omit<Shrunk, 'scenario' | 'detail'> {
  readonly file: string;
  readonly command: string;
}

/** Shrinks each failure, and saves it as a scenario file. */
export async function shrinkAll(
  loaded: Loaded,
  failures: readonly Failure[],
  options: UserCode & { out: string },
  signal: AbortSignal,
): Promise<Saved[]> {
  const all = await shrinkEach(loaded, failures, signal, ({ seed, invariant }) =>
    status(text(`shrinking seed ${seed} (${invariant})`, 'dim')),
  );
  status();
  return all.flatMap(({ scenario, detail, ...shrunk }) => {
    const { invariant, seed } = shrunk;
    const summary = `Breaks ${invariant}: ${detail}`.slice(0, 200);
    const document = new Document({ ...scenario, summary }, { aliasDuplicateObjects: false });
    // One bot or fault a line.
    visit(document, { Map: (_, node, path) => void (node.flow = path.length > 1) });
    const wanted = `${basename(loaded.name, extname(loaded.name))}-${invariant}-${seed}.yaml`;
    try {
      const bytes = Buffer.from(document.toString({ lineWidth: 0 }));
      const file = join(options.out, store(new DiskFiles(options.out), wanted, bytes));
      const command = commandLine(['sim', asArgument(file), ...userCodeWords(options)]);
      return { ...shrunk, file, command };
    } catch (error) {
      failLater(`cannot write ${join(options.out, wanted)}: ${reasonOf(error)}`);
      return [];
    }
  });
}
