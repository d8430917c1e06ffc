import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import { continues, isCopy, tableIn, TRIES, type Message } from './wire.js';

/** The limit on the page for anything but a file, past which a fragment need not be acknowledged. */
const MAX_BYTES = 64 * 1024;
/** The shortest time-out that a sender is taken to have. */
const ACK_MS = 3000;

/** What one node reads from one other, and the ACKs that it sends back. */
export class ReceiverChecker {
  /** How many ACKs it may still send, with each sequence bit. */
  private readonly credit = [0, 0];
  private previous: Message | undefined;
  private previousMs = 0;
  private isAcknowledged = false;
  /** Of the table that is coming in. */
  private parts: Buffer[] = [];
  private length = 0;

  constructor(
    private readonly node: NodeModel,
    private readonly id: string,
  ) {}

  /** With `isWelcome`, the node has no reason to ignore who sent it or the way that it came. */
  read(message: Message, isWelcome: boolean): void {
    const { node } = this;
    const { kind, sequence, isData } = message;
    this.credit[sequence] = (this.credit[sequence] ?? 0) + 1;
    const isOwed = isData ? this.readFragment(message) : kind !== 'file init';
    if (kind.endsWith(' init')) this.previous = undefined;
    if (!isOwed || !isWelcome) return;
    const what = `acknowledge ${kind} ${sequence} from ${node.network.nameOf(this.id)}`;
    node.owe(`ACK${sequence} ${this.id}`, { invariant: 'answers', what });
  }

  acknowledged({ sequence }: Message): void {
    const { node, id, credit } = this;
    const left = credit[sequence] ?? 0;
    node.duties.meet(`ACK${sequence} ${id}`);
    this.isAcknowledged ||=
      sequence === this.previous?.sequence && node.nowMs - this.previousMs <= node.lagMs;
    if (left > 0) return void (credit[sequence] = left - 1);
    const sent = `sent ${node.network.nameOf(id)} ACK${sequence}`;
    node.violate('acknowledged-arrived', `${sent}, though nothing awaited one`);
  }

  /** Returns whether it must be acknowledged. What cannot be decrypted or verified need not be. */
  private readFragment(fragment: Message): boolean {
    const { node, previous } = this;
    const { kind, sequence, isLast, payload } = fragment;
    const isHeld = this.isAcknowledged && node.nowMs - this.previousMs < TRIES * ACK_MS;
    if (isCopy(fragment, previous)) {
      if (isLast) this.learn(kind, false);
      if (!this.isAcknowledged) this.previousMs = node.nowMs;
      return isHeld;
    }
    const goesOn = continues(fragment, previous);
    if (!goesOn && sequence > 0) return false;
    if (!goesOn) [this.parts, this.length] = [[], 0];
    if (kind === 'table') this.parts.push(payload);
    this.length += payload.length;
    [this.previous, this.previousMs, this.isAcknowledged] = [fragment, node.nowMs, false];
    const isExpected = goesOn ? isHeld && this.length <= MAX_BYTES : kind === 'table';
    return (isLast ? this.learn(kind, isExpected) : true) && isExpected;
  }

  /** False unless it is a sound table. */
  private learn(kind: Message['kind'], isTaken: boolean): boolean {
    const { node, id } = this;
    const table = kind === 'table' ? tableIn(Buffer.concat(this.parts)) : undefined;
    if (table) node.offers.learn(id, node.id, table, isTaken);
    return table !== undefined;
  }
}
