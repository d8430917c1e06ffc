import type { Entry } from '../../../actors/journal.js';
import { Connections, type Opening } from '../../engines/invariants/connections.js';
import type { NodeChecker } from '../../engines/mesh/invariants/index.js';
import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import type { Peer, RouterChecker } from '../../engines/mesh/invariants/router-checker.js';
import type { Hop } from '../../engines/mesh/invariants/spec.js';
import type { Settings } from '../settings.js';
import { AnswerChecker } from './answer-checker.js';
import { OneMessageChecker } from './connection-checker.js';
import { coverOf, MAX_CHARACTERS, parse, TEXT, type Message } from './wire.js';

const NAMES = ['TEXT', 'ROUTING_INFORMATION', 'ACKNOWLEDGE', 'NOT_ACKNOWLEDGE'];

function hopOf({ type, id, sender, destination, ttl, text, code, size, checksum }: Message): Hop {
  const content = type === TEXT ? `${size} ${checksum} ${text}` : `${code}`;
  return { source: sender, destination, ttl, name: `${NAMES[type]} ${id}`, content };
}

/** Sorts the messages that one user reads and sends, and judges those that it makes itself. */
export class UserChecker implements NodeChecker {
  private readonly connections = new Connections((opening) => this.open(opening));
  private readonly answers: AnswerChecker;
  /** When each text that awaits its answer was sent, by MSG_ID and destination. */
  private readonly blocked = new Map<number, Map<string, number>>();

  constructor(
    private readonly node: NodeModel<Settings>,
    private readonly router: RouterChecker,
  ) {
    this.answers = new AnswerChecker(node, router);
  }

  see(entry: Entry): void {
    this.connections.see(entry);
  }

  private open(opening: Opening): OneMessageChecker {
    const { node } = this;
    node.identify(node.settings.address ?? opening.local.host);
    const peer = { name: opening.peer, address: opening.remote.host };
    return new OneMessageChecker(node, opening, (json, isWithinLimits) =>
      opening.dialled ? this.sent(json, peer) : this.read(json, peer, isWithinLimits),
    );
  }

  private read(json: string, peer: Peer, isWithinLimits: boolean): void {
    const { node, router, answers } = this;
    const message = parse(json);
    if ('isMalformed' in message) return answers.readMalformed(message, peer);
    const { type, sender, destination, table, id = 0 } = message;
    if (table) {
      // Whether a table counts that comes in another's name is left open.
      const isTaken = isWithinLimits && sender === peer.address;
      if (sender === node.id || (node.writesNotes && !isTaken)) return;
      node.offers.hear(sender, sender);
      if (isTaken) node.offers.prove(sender);
      node.offers.learn(sender, node.id, table, isTaken);
      return router.oweBeat(peer);
    }
    // What comes in a neighbour's name from another address may be taken for a forgery, or held.
    const isDoubtful = node.offers.isElsewhere(sender, peer.address);
    const isOwed = isWithinLimits && !isDoubtful;
    const isSound = type !== TEXT || answers.readText(message, json, peer, isOwed);
    if (destination !== node.id) router.readForOther(hopOf(message), isSound && isOwed, isDoubtful);
    else if (type !== TEXT) this.blocked.delete(id);
  }

  private sent(json: string, peer: Peer): void {
    const { node, router } = this;
    const message = parse(json);
    if ('isMalformed' in message)
      return node.violate('wire-format', `sent a malformed message: ${json.slice(0, 200)}`);
    const { type, sender, destination, table } = message;
    if (table) {
      if (sender !== node.id || destination !== peer.address)
        node.violate('wire-format', `sent ${peer.name} a table from ${sender} to ${destination}`);
      if (new Set(table.map(({ to }) => to)).size > node.spec.capacity)
        node.violate('true-tables', `told ${peer.name} of over ${node.spec.capacity} users`);
      router.sentBeat(peer);
      return router.sentTable(peer, table, node.nowMs - node.dialMs);
    }
    const hop = hopOf(message);
    if (!router.isOwn(hop)) return router.relayed(hop, peer);
    router.originated(hop, peer);
    if (type === TEXT) this.sentText(message, json);
    else this.answers.sent(message);
  }

  private sentText(message: Message, json: string): void {
    const { node } = this;
    const { destination, id = 0, text = '', size } = message;
    const { length } = Array.from(text);
    if (length === MAX_CHARACTERS) node.saw('a text of 256 characters is sent');
    if (length > Math.min(size, MAX_CHARACTERS))
      node.violate('wire-format', `sent a text of ${length} characters, with a SIZE of ${size}`);
    if (!coverOf(message, json)) node.violate('wire-format', 'sent a text with a wrong CHECKSUM');
    const sent = this.blocked.get(id) ?? new Map<string, number>();
    const sinceMs = (sent.get(destination) ?? -Infinity) - node.dialMs;
    this.blocked.set(id, sent.set(destination, node.nowMs));
    const isBlocked =
      node.nowMs - sinceMs < node.spec.answerMs - node.lagMs &&
      node.hasRoute(destination, sinceMs) &&
      !node.wasHindered(sinceMs);
    if (isBlocked) node.violate('at-most-once', `used the MSG_ID ${id} again before its answer`);
  }
}
