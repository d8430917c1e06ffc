import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import type { Peer, RouterChecker } from '../../engines/mesh/invariants/router-checker.js';
import { coverOf, MAX_CHARACTERS, type Malformed, type Message } from './wire.js';

const [NOT_REACHABLE, TTL_EXPIRED, CRC_FAILED, INVALID_FORMAT, SIZE_EXCEEDED, OTHER] = [
  0, 1, 2, 3, 4, 5,
];
/** An ACKNOWLEDGE has no error code. */
const NO_ERROR = -1;

const SIGHTS = new Map([
  [NO_ERROR, 'a text is acknowledged'],
  [NOT_REACHABLE, 'a text cannot reach its destination'],
  [CRC_FAILED, 'a text is refused for its checksum, format or size'],
  [INVALID_FORMAT, 'a text is refused for its checksum, format or size'],
  [SIZE_EXCEEDED, 'a text is refused for its checksum, format or size'],
  [OTHER, 'a gateway refuses the connection'],
]);

/** A message that may be answered once. */
interface Question {
  readonly sender: string;
  /** Any will do if none could be read. */
  readonly id: number | undefined;
  readonly codes: readonly number[];
}

const nameOf = (code: number): string => (code === NO_ERROR ? 'ACKNOWLEDGE' : `code ${code}`);

/** Sections 3.3.3 and 3.6: each text gets the one answer that is its due, and nothing else gets any. */
export class AnswerChecker {
  private readonly open = new Set<Question>();
  private asked = 0;

  constructor(
    private readonly node: NodeModel,
    private readonly router: RouterChecker,
  ) {}

  readMalformed({ sender, id, isAnswer }: Malformed, peer: Peer): void {
    // Two users that refused each other's refusals would never stop.
    if (isAnswer && this.node.writesNotes) return;
    const isOwed = sender !== undefined && !isAnswer && (id !== undefined || this.node.writesNotes);
    this.ask(sender ?? peer.address, id, [INVALID_FORMAT], isOwed, peer);
  }

  /** Returns whether nothing is wrong with the text. */
  readText(message: Message, json: string, peer: Peer, isOwed: boolean): boolean {
    const { node } = this;
    const { sender, destination, id, ttl, text = '', size } = message;
    const cover = coverOf(message, json);
    const isLong = Array.from(text).length > Math.min(size, MAX_CHARACTERS);
    const mayFailCrc = node.writesNotes ? !cover : cover !== 'body';
    const faults = [...(isLong ? [SIZE_EXCEEDED] : []), ...(mayFailCrc ? [CRC_FAILED] : [])];
    if (destination === node.id) {
      // To check the size on arrival is only a SHOULD.
      const mayPass = cover !== '' && !(isLong && node.writesNotes);
      this.ask(sender, id, mayPass ? [NO_ERROR, ...faults] : faults, isOwed, peer);
    } else {
      const reasons = [
        ...(ttl <= 1 ? [TTL_EXPIRED] : []),
        ...(node.hasRoute(destination) ? [] : [NOT_REACHABLE]),
      ];
      const isStuck = ttl <= 1 || this.router.gatewaysTo(destination, node.nowMs).length === 0;
      const later = node.offers.isElsewhere(sender, peer.address) ? [NOT_REACHABLE, OTHER] : [];
      const codes = [...reasons, ...faults, ...later, ...(isStuck ? [] : [OTHER])];
      this.ask(sender, id, codes, isStuck && isOwed, peer);
    }
    return faults.length === 0;
  }

  sent({ destination, id, code = NO_ERROR }: Message): void {
    const { node } = this;
    const asked = [...this.open].filter(
      (each) => each.sender === destination && (each.id ?? id) === id,
    );
    const question = asked.findLast(({ codes }) => codes.includes(code));
    const sight = SIGHTS.get(code);
    if (sight) node.saw(sight);
    if (question) return void this.open.delete(question);
    const sent = `sent ${node.network.nameOf(destination)} ${nameOf(code)} for the MSG_ID ${id}`;
    const due = asked.at(-1)?.codes.map(nameOf).join(' or ') ?? 'no answer';
    node.violate(code === NO_ERROR ? 'acknowledged-arrived' : 'answers', `${sent}; ${due} was due`);
  }

  private ask(
    sender: string,
    id: number | undefined,
    codes: readonly number[],
    isOwed: boolean,
    peer: Peer,
  ): void {
    const { node } = this;
    const question = { sender, id, codes };
    this.open.add(question);
    const hasWayBack = node.hasRoute(sender) || (node.writesNotes && sender === peer.address);
    if (!isOwed || !hasWayBack) return;
    const what = `send ${node.network.nameOf(sender)} ${codes.map(nameOf).join(' or ')}`;
    const stands = (): boolean => this.open.has(question);
    node.owe(`answer ${this.asked++}`, { invariant: 'answers', what, stands });
  }
}
