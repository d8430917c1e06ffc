import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import type { Peer, RouterChecker } from '../../engines/mesh/invariants/router-checker.js';
import { continues, isCopy, tableIn, TRIES, UPDATE_MS, type Message } from './wire.js';

const BLOCK_BYTES = 16;
/** Two blocks of cipher text are all printable once in 10^13 times. */
const PLAIN_TEXT = /^[ -~]{32}/;

/** The latest message that it has sent. */
interface InFlight {
  readonly message: Message;
  readonly firstMs: number;
  sentMs: number;
  tries: number;
  isAcknowledged: boolean;
}

/** What one node sends to one other by stop-and-wait, and the envelopes of what is encrypted. */
export class SenderChecker {
  /** A session key has gone one way or the other. */
  hasSession = false;
  private inFlight: InFlight | undefined;
  private readonly vectors = new Set<string>();
  /** Of the table that is going out, which was drawn up when it was announced. */
  private parts: Buffer[] = [];
  private announcedMs = 0;
  private length = 0;

  constructor(
    private readonly node: NodeModel,
    private readonly router: RouterChecker,
    private readonly id: string,
  ) {}

  private get name(): string {
    return this.node.network.nameOf(this.id);
  }

  sent(message: Message, peer: Peer): void {
    const { node, id } = this;
    const { kind, isData, isLast } = message;
    const { nowMs, spec } = node;
    const previous = this.inFlight;
    const isResent = previous !== undefined && isCopy(message, previous.message);
    const inFlight = isResent
      ? previous
      : { message, firstMs: nowMs, sentMs: -Infinity, tries: 0, isAcknowledged: false };
    inFlight.tries++;
    if (isResent && isData) this.inspectResend(inFlight);
    else if (isData) this.inspectFragment(message, previous, peer);
    [this.inFlight, inFlight.sentMs] = [inFlight, nowMs];
    if (kind === 'routing init') this.announce(peer, inFlight);
    else if (kind !== 'table') node.postedMs.set(id, nowMs);
    // Updates wait behind a long text or a file.
    if ((kind === 'text' || kind === 'file') && !isLast && !node.network.settled)
      node.network.change(nowMs);
    node.duties.meet(`next ${id}`);
    if (!isData || inFlight.tries >= TRIES) return;
    // A try without a route does not show, so there must have been one for all the earlier ones.
    const stands = (): boolean => node.hasRoute(id, inFlight.firstMs - TRIES * spec.answerMs);
    const what = `go on with its ${kind} for ${this.name}`;
    node.owe(`next ${id}`, { invariant: 'resends', what, stands }, spec.answerMs);
  }

  acknowledged({ sequence }: Message): void {
    const { inFlight } = this;
    if (inFlight?.message.sequence !== sequence) return;
    inFlight.isAcknowledged = true;
    if (inFlight.message.isLast) this.node.duties.meet(`next ${this.id}`);
  }

  private announce({ address }: Peer, { firstMs }: InFlight): void {
    const { node, id } = this;
    const sinceMs = node.nowMs;
    // Another program may draw its table up before the table's turn has come.
    this.announcedMs = firstMs - (node.writesNotes ? 0 : node.spec.answerMs);
    const stands = (): boolean =>
      node.offers.isSure(address, sinceMs) &&
      node.offers.bound(id, sinceMs) === 1 &&
      (node.postedMs.get(id) ?? -Infinity) < sinceMs + UPDATE_MS - TRIES * node.spec.answerMs &&
      this.inFlight?.isAcknowledged === true;
    node.duties.meet(`update ${id}`);
    const what = `send ${this.name} its table again`;
    node.owe(`update ${id}`, { invariant: 'timers', what, stands }, UPDATE_MS + node.spec.answerMs);
  }

  private inspectResend({ message, tries, sentMs, isAcknowledged }: InFlight): void {
    const { node } = this;
    const waitedMs = node.nowMs - sentMs;
    const what = `a fragment of its ${message.kind} for ${this.name}`;
    node.saw(tries < TRIES ? 'a fragment is resent' : 'a fragment is sent for the last time');
    if (isAcknowledged) return;
    // "3 tries" may leave out the first.
    if (tries > (node.writesNotes ? TRIES : TRIES + 1))
      node.violate('resends', `sent ${what} ${tries} times`);
    else if (node.writesNotes && waitedMs < node.spec.answerMs - node.lagMs)
      node.violate('resends', `resent ${what} after only ${waitedMs} ms`);
  }

  private inspectFragment(fragment: Message, previous: InFlight | undefined, peer: Peer): void {
    const { node, name } = this;
    const { kind, sequence, isLast, payload } = fragment;
    // After a message that was given up, a text starts with no announcement.
    const goesOn =
      continues(fragment, previous?.message) && (sequence > 0 || previous?.isAcknowledged === true);
    const isAnnounced = previous?.message.kind === `${kind === 'table' ? 'routing' : kind} init`;
    if (goesOn || isAnnounced) {
      if (!previous?.isAcknowledged)
        node.violate('stop-and-wait', `went on with its ${kind} for ${name} without an ACK`);
    } else if (sequence > 0 || kind === 'table' || kind === 'file') {
      node.violate('stop-and-wait', `sent ${name} a fragment of a ${kind} that had not begun`);
    }
    if (!goesOn) this.begin(fragment);
    this.length += payload.length;
    if (kind === 'table') this.parts.push(payload);
    if (isLast) this.finish(fragment, peer);
  }

  private begin({ kind, payload }: Message): void {
    const { node, name } = this;
    [this.parts, this.length] = [[], 0];
    if (kind !== 'text' && kind !== 'file') return;
    const start = payload.toString('latin1');
    if (PLAIN_TEXT.test(start))
      node.violate('no-plain-text', `sent ${name} "${start}" in the clear`);
    if (!this.hasSession) node.violate('envelope', `sent ${name} a ${kind} before any session key`);
    const vector = start.slice(0, BLOCK_BYTES);
    if (this.vectors.has(vector)) node.violate('envelope', `used an IV twice with ${name}`);
    this.vectors.add(vector);
  }

  private finish({ kind, payload }: Message, peer: Peer): void {
    const { node, name, length } = this;
    if (kind === 'table') {
      const table = tableIn(Buffer.concat(this.parts));
      if (table) this.router.sentTable(peer, table, this.announcedMs);
      else node.violate('wire-format', `sent ${name} a table of ${length} bytes`);
    } else if (kind === 'session key') {
      if (this.hasSession) node.saw('a session key is renewed');
      this.hasSession = true;
    } else if (kind === 'text' || kind === 'file') {
      if (kind === 'file') node.saw('a file is sent whole');
      else if (length > payload.length) node.saw('a text takes several fragments');
      if (length % BLOCK_BYTES > 0 || length < 2 * BLOCK_BYTES)
        node.violate('envelope', `sent ${name} a ${kind} of ${length} bytes: no IV and blocks`);
    }
  }
}
