import { accessSync, constants, mkdirSync } from 'node:fs';
import type { Entry } from '../actors/journal.js';
import { InputError } from '../lab/input-error.js';
import type { LiveRun } from '../lab/run/live.js';
import type { Run } from '../lab/run/run.js';
import type { Header } from '../lab/trace/format.js';
import { TraceWriter } from '../lab/trace/writer.js';
import { reasonOf } from '../net/sockets/reasons.js';
import { log, text } from './output.js';

/** Log lines a second. A peer that causes more is not allowed to fill the disk. */
const MAX_LOG_RATE = 200;

/** Fails now, and not at the first photo, if the folder cannot be written. */
export function prepareFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
    return path;
  } catch (error) {
    throw new InputError(`cannot write to ${path}: ${reasonOf(error)}`);
  }
}

/** Does `work` while the run's entries go to a trace, if one was asked for. */
export async function tracing<T>(
  run: Run,
  path: string | undefined,
  source: Header['source'],
  work: () => Promise<T>,
): Promise<T> {
  if (path === undefined) return work();
  const writer = new TraceWriter(path, run.plan, source);
  run.entry$.subscribe(writer.write);
  let whole = false;
  try {
    const result = await work();
    whole = true;
    return result;
  } finally {
    writer.close(whole);
  }
}

/** Runs until the end or a signal, and says whether it was a signal. A port in use is an InputError. */
export async function runLive(live: LiveRun): Promise<boolean> {
  let signalled = false;
  let refusal: string | undefined;
  const stop = (): void => {
    signalled = true;
    live.stop();
  };
  let listening = false;
  live.run.entry$.subscribe((entry) => {
    if (entry.type === 'listen') listening = true;
    if (entry.type !== 'refused' || !entry.listening || listening) return;
    refusal = entry.text;
    setImmediate(() => live.stop());
  });
  process.on('SIGINT', stop).on('SIGTERM', stop);
  live.begin();
  await live.ended;
  process.off('SIGINT', stop).off('SIGTERM', stop);
  if (refusal) throw new InputError(refusal);
  return signalled;
}

/** Prints what a server or bot has to say, and the rules that its peers break. */
export function logEntries(run: Run): void {
  const named = run.plan.roles.length > 1;
  let [second, lines] = [0, 0];
  run.entry$.subscribe((entry) => {
    const said = logLine(entry);
    if (said === undefined) return;
    if (entry.t >= second + 1000) [second, lines] = [entry.t, 0];
    if (++lines === MAX_LOG_RATE) log(text('(more lines in this second are left out)', 'dim'));
    if (lines >= MAX_LOG_RATE) return;
    const tone = entry.type === 'error' ? 'bad' : entry.type === 'blame' ? 'warn' : 'plain';
    log(
      text(
        `${(entry.t / 1000).toFixed(3).padStart(8)}  ${named ? `${entry.host}: ` : ''}${said}`,
        tone,
      ),
    );
  });
}

function logLine(entry: Entry): string | undefined {
  if (entry.type === 'log') return entry.text;
  if (entry.type === 'blame') return `${entry.peer} broke a rule: ${entry.rule}`;
  if (entry.type === 'file') return `stored ${entry.name} (${entry.size} bytes)`;
  return entry.type === 'error' ? `internal error in ${entry.text}` : undefined;
}
