import type { Verdict } from '../../../actors/journal.js';
import type { Violate } from '../../checker.js';
import type { Note } from '../notes.js';
import type { ModelContext } from './context.js';
import { Duties } from './duties.js';
import type { EndModel } from './end.js';
import type { HostModel } from './host.js';
import { ReceiverModel } from './receiver.js';
import { SenderModel } from './sender.js';
import { DOWNLOAD, MAX_SENDS } from './wire.js';

/** Ample time for the answer to a last FIN. */
const PATIENCE_MS = 10_000;

type Ending = Note & { type: 'ending' };

/** Holds what a program says of its transfers against the wire. It need not say anything. */
export class ReportChecker {
  private readonly reported = new Set<EndModel>();
  private readonly reporters = new Set<HostModel>();
  /** The lines that a probe that has promised has yet to log, by connection id. */
  private readonly lines: Duties;
  private readonly violate: Violate;

  constructor({ agenda, violate }: ModelContext) {
    this.lines = new Duties(agenda);
    this.violate = violate;
  }

  ended(host: HostModel, ending: Ending): void {
    const { id, command, result, text } = ending;
    const what = `${host.input.name} reported a ${command} as ${result}`;
    const end = host.ends.findLast(({ connection }) => connection.id === id);
    this.reporters.add(host);
    if (end) this.reported.add(end);
    // With the id 0 no connection was opened.
    const isTrue = end
      ? agrees(ending, end, host)
      : id === 0 && ['failed', 'refused'].includes(result);
    if (!isTrue) this.violate('true-report', `${what}, and it was not`);
    else if (!text) this.violate('true-report', `${what}, and did not say why`);
    // A flood of SYNs must not flood the log.
    if (!host.hasPromised || !end || end.isHalfOpen) return;
    this.lines.owe(
      `#${id.toString(16).padStart(8, '0')}`,
      'true-report',
      `${what}, and logged nothing`,
    );
  }

  logged(host: HostModel, text: string): void {
    const [id] = /#[0-9a-f]{8}\b/.exec(text) ?? [];
    if (host.hasPromised && id && !this.lines.settle(id))
      this.violate('true-report', `${host.input.name} logged the end of no transfer: ${text}`);
  }

  blamed(host: HostModel, peer: string, rule: string): void {
    const what = `${host.input.name} blamed ${peer}`;
    if (!host.suspectsPeer(peer))
      this.violate('true-report', `${what}, who kept the rules: ${rule}`);
    else if (!rule) this.violate('true-report', `${what}, and named no rule`);
  }

  finished(host: HostModel, { ok, text }: Verdict): void {
    if (!ok || host.ends.some(hasCrossed)) return;
    this.violate('true-report', `${host.input.name} finished well without a transfer: ${text}`);
  }

  /** A program that is stopped need not report what was under way. */
  stopped(host: HostModel): void {
    this.reporters.delete(host);
  }

  /** Whoever reports how some of its connections ended must report them all. */
  end(nowMs: number): void {
    for (const { ends, input } of this.reporters) {
      if (ends.every((end) => this.reported.has(end) || !isOver(end, nowMs))) continue;
      this.violate('true-report', `${input.name} did not report how a connection ended`);
    }
  }
}

function isOver(end: EndModel, nowMs: number): boolean {
  const hasGivenUp = end instanceof SenderModel && end.fins >= MAX_SENDS;
  return end.isReset || end.isClosed || (hasGivenUp && nowMs > end.sentMs + PATIENCE_MS);
}

/** A sender sends its FIN only when every byte is acknowledged, and that is a success. */
function hasCrossed(end: EndModel): boolean {
  return end.isClosed || (end instanceof SenderModel && end.fins > 0 && !end.isReset);
}

function agrees({ command, result, file }: Ending, end: EndModel, host: HostModel): boolean {
  if (command !== (end.connection.command === DOWNLOAD ? 'download' : 'upload')) return false;
  const storedAs = end instanceof ReceiverModel ? end.storedAs : undefined;
  const isDone = end instanceof SenderModel ? end.isClosed : storedAs !== undefined;
  switch (result) {
    case 'done':
      return isDone && file === storedAs;
    case 'unconfirmed':
      return !isDone && end instanceof SenderModel && end.fins >= MAX_SENDS;
    case 'refused':
      return end.isReset && (host.refusals > 0 || !end.isJudged);
    case 'failed':
      return !isDone && end.isReset && !(end instanceof ReceiverModel && end.hadNoRoom);
    default:
      return false;
  }
}
