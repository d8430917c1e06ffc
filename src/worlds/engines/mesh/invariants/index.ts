// Each node is judged by the bytes that it reads and sends. Its world's own checker parses them, and
// tells a `RouterChecker` of tables, signs of life and routed packets. Notes only add to that.
import type { Entry, Tagged } from '../../../../actors/journal.js';
import { quoted } from '../../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../../checker.js';
import type { Note } from '../notes.js';
import type { MeshSettings } from '../settings.js';
import { DeliveryChecker } from './delivery-checker.js';
import { NetworkModel } from './network-model.js';
import { NodeModel } from './node-model.js';
import { RouterChecker } from './router-checker.js';
import { RoutingChecker } from './routing-checker.js';
import { RoutingModel } from './routing-model.js';
import { ServiceChecker } from './service-checker.js';
import type { Specs } from './spec.js';

/** Follows the entries of one life of one node. */
export interface NodeChecker {
  see(entry: Entry): void;
}

/** What one world adds to the engine's invariants. */
export interface Protocol<S extends MeshSettings> extends Specs {
  readonly sometimes: readonly string[];
  checkerFor(node: NodeModel<S>, router: RouterChecker): NodeChecker;
}

export const SOMETIMES = [
  'a packet is passed on',
  'a packet runs out of hops',
  'a neighbour falls silent',
  'a table is sent in a settled network',
];

/** A program whose traffic is not in the journal has none of these, and is a stranger. */
const SIGNS_OF_A_NODE = new Set(['listen', 'open', 'read', 'sent', 'note']);
/** Anything shorter could turn up in a cipher text by chance. */
const MIN_TELLING_BYTES = 8;

/** The start of a text or file that is on its way is in no datagram. */
function plainTextChecker(node: NodeModel): (entry: Entry<Tagged, Note>) => void {
  const secrets = new Map<number, Buffer>();
  return (entry) => {
    if (entry.type === 'sent') {
      const leaked = [...secrets.values()].find((head) => entry.bytes.includes(head));
      if (leaked) node.violate('no-plain-text', `sent ${quoted(leaked)} in the clear`);
    } else if (entry.type === 'note') {
      const { note } = entry;
      if (note.type === 'settled') secrets.delete(note.serial);
      else if (note.type === 'posted' && note.head.length >= MIN_TELLING_BYTES)
        secrets.set(note.serial, note.head);
    }
  };
}

interface Life {
  readonly node: NodeModel;
  readonly checker: NodeChecker;
  readonly seeSecrets: ((entry: Entry<Tagged, Note>) => void) | undefined;
}

export class MeshChecker<S extends MeshSettings> implements Checker<Tagged, Note> {
  private readonly lives = new Map<string, Life>();
  private readonly noted = new RoutingModel();
  private readonly network: NetworkModel;
  private readonly routing: RoutingChecker;
  private readonly delivery: DeliveryChecker;
  private readonly service: ServiceChecker;
  /** The settings of the members that are judged. A tester or a hog is rude on purpose. */
  private readonly judged: ReadonlyMap<string, S>;

  constructor(
    private readonly protocol: Protocol<S>,
    runInfo: RunInfo<S>,
    private readonly violate: Violate,
    private readonly saw: (what: string) => void,
  ) {
    const nodes = runInfo.members.filter(({ bot }) => bot !== 'tester' && bot !== 'hog');
    this.judged = new Map(nodes.map(({ name, settings }) => [name, settings]));
    this.network = new NetworkModel(runInfo, protocol);
    this.routing = new RoutingChecker(this.network, protocol.open.infinity, violate, saw);
    this.delivery = new DeliveryChecker(this.noted, violate);
    this.service = new ServiceChecker(this.noted, violate);
  }

  see(entry: Entry<Tagged, Note>): void {
    if (entry.type === 'event') return;
    const { t, host } = entry;
    this.advance(t);
    const life = this.lives.get(host) ?? this.begin(entry);
    if (life || entry.type !== 'read') this.network.see(entry);
    if (!life) return;
    const { node, checker, seeSecrets } = life;
    node.advance(t);
    node.see(entry);
    seeSecrets?.(entry);
    checker.see(entry);
    this.noted.see(entry);
    this.delivery.see(entry, node);
    this.service.see(entry, node);
    if (entry.type === 'note') this.seeNote(host, entry.note, t);
    if (entry.type !== 'stop') return;
    this.lives.delete(host);
    this.network.stop(host, t);
  }

  end(nowMs: number): void {
    this.advance(nowMs);
    for (const { node } of this.lives.values()) node.advance(nowMs);
  }

  private advance(nowMs: number): void {
    if (!this.network.advance(nowMs)) return;
    for (const name of this.lives.keys()) this.routing.inspectNoted(name, this.noted, nowMs);
  }

  private begin({ type, host: name, t }: Entry): Life | undefined {
    const { protocol, network } = this;
    const settings = this.judged.get(name);
    if (!settings || !SIGNS_OF_A_NODE.has(type)) return undefined;
    const node = new NodeModel({ name, settings }, protocol, network, this.violate, this.saw);
    const checker = protocol.checkerFor(node, new RouterChecker(node, this.routing));
    const seeSecrets = protocol.open.isEncrypted ? plainTextChecker(node) : undefined;
    network.start(name, node, t);
    return this.lives.set(name, { node, checker, seeSecrets }).get(name);
  }

  private seeNote(host: string, note: Note, nowMs: number): void {
    if (note.type === 'routes') this.routing.inspectNoted(host, this.noted, nowMs);
    else if (note.type === 'joined') this.network.link(host, note.peer, nowMs);
    else if (note.type === 'left') this.network.change(nowMs);
  }
}
