import { resolve } from 'node:path';
import type { Entry } from '../actors/journal.js';
import { formatAddress, type Address } from '../actors/network.js';
import { InputError } from '../lab/input-error.js';
import type { LiveRun } from '../lab/run/live.js';
import type { Run } from '../lab/run/run.js';
import { failLater, log, stamped, text } from './output.js';

/** Log lines a second. A peer that causes more is not allowed to fill the disk. */
const MAX_LOG_RATE = 200;
const RETRY_MS = 1000;

/**
 * Runs until the end or a signal, and says whether it was a signal. A port in use, or a server that
 * no bot could reach, is an InputError.
 */
export async function runLive(live: LiveRun): Promise<boolean> {
  let signalled = false;
  let refusal: string | undefined;
  let reached = false;
  const stop = (): void => {
    signalled = true;
    live.stop();
  };
  const isServer = live.plan.roles.some(({ bot }) => bot === undefined);
  live.run.entry$.subscribe((entry) => {
    reached ||=
      entry.type === 'open' || entry.type === 'read' || (isServer && entry.type === 'listen');
    if (entry.type !== 'refused' || reached) return;
    refusal ??= entry.text;
    // Other bots may still get through, and some try again.
    live.run.environment.clock.after(entry.listening ? 0 : RETRY_MS, () => reached || live.stop());
  });
  const { worldModule, settings } = live.plan;
  for (const warning of worldModule.world.warnings?.(settings) ?? [])
    log(text(`! ${warning}`, 'warn'));
  live.diskRefusal$.subscribe(failLater);
  process.on('SIGINT', stop).on('SIGTERM', stop);
  live.begin();
  await live.ended;
  process.off('SIGINT', stop).off('SIGTERM', stop);
  if (refusal && !reached) throw new InputError(refusal);
  return signalled;
}

/** Prints the line that scripts wait for. */
export function announce(run: Run, then?: (address: Address) => void): void {
  const ready = run.entry$.subscribe((entry) => {
    if (entry.type !== 'listen') return;
    log(text(`listening on ${formatAddress(entry.address)}`));
    ready.unsubscribe();
    then?.(entry.address);
  });
}

/** Prints what a server or bot has to say, and the rules that its peers break. Its files go to `folder`. */
export function logEntries(run: Run, folder?: string): void {
  const named = run.plan.roles.length > 1;
  let [second, lines] = [0, 0];
  run.entry$.subscribe((entry) => {
    const said = logLine(entry, folder);
    if (said === undefined) return;
    if (entry.t >= second + 1000) [second, lines] = [entry.t, 0];
    if (++lines === MAX_LOG_RATE) log(text('(more lines in this second are left out)', 'dim'));
    if (lines >= MAX_LOG_RATE) return;
    const tone = entry.type === 'error' ? 'bad' : entry.type === 'blame' ? 'warn' : 'plain';
    log(stamped(entry.t, named ? `${entry.host}: ${said}` : said, tone));
  });
}

/** Passes on what the entrants of a simulation print. */
export function logStderr(run: Run): void {
  run.entry$.subscribe((entry) => {
    if (entry.type === 'stderr') log(stamped(entry.t, `${entry.host}: ${entry.text}`));
  });
}

function logLine(entry: Entry, folder: string | undefined): string | undefined {
  if (entry.type === 'log' || entry.type === 'stderr') return entry.text;
  if (entry.type === 'blame') return `${entry.peer} broke a rule: ${entry.rule}`;
  if (entry.type === 'file')
    return `stored ${entry.name} (${entry.size} bytes)${folder ? ` in ${resolve(folder)}` : ''}`;
  return entry.type === 'error' ? `internal error in ${entry.text}` : undefined;
}
