import type { Actor } from 'xstate';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Advert, Route } from '../codec.js';
import type { Note } from '../notes.js';
import type { Rules } from '../rules/index.js';
import { RoutingTable } from '../rules/table.js';
import { announcer } from './announcer.js';
import { neighbour } from './neighbour.js';

export interface Neighbour {
  readonly id: string;
  readonly address: Address;
}

/** How a protocol puts the router's messages on the wire. */
export interface Signals {
  call(address: Address): void;
  advertise(to: Neighbour): void;
  heartbeat?(to: Neighbour): void;
  unreachable?(id: string): void;
}

interface Entry {
  readonly actor: Actor<typeof neighbour>;
  /** Set while it is alive. */
  known?: Neighbour;
}

/** A node's neighbour table and routing table, and the machines that keep them fresh. */
export class Router {
  readonly table: RoutingTable;
  private readonly entries = new Map<string, Entry>();
  private readonly alive = new Map<string, Neighbour>();
  private readonly announcer: Actor<typeof announcer>;
  private readonly rules: Rules;

  constructor(
    private readonly host: Host<Note>,
    readonly id: string,
    rules: Rules,
    { splitHorizon }: { readonly splitHorizon: boolean },
    private readonly signals: Signals,
  ) {
    this.rules = splitHorizon ? rules : { ...rules, horizon: 'off' };
    this.table = new RoutingTable(id, this.rules);
    host.note({ type: 'identity', id });
    this.announcer = host.spawn(announcer, {
      name: 'announcer',
      input: rules,
      onEmit: ({ type }) => {
        for (const to of this.neighbours()) signals[type === 'update' ? 'advertise' : type]?.(to);
      },
    });
  }

  neighbours(): Neighbour[] {
    return [...this.alive.values()];
  }

  neighbourAt(address: Address): Neighbour | undefined {
    return this.entries.get(formatAddress(address))?.known;
  }

  nextHop(destination: string): Neighbour | undefined {
    const route = this.table.routeTo(destination);
    return route && this.alive.get(route.via);
  }

  vectorFor(id: string): Route[] {
    return this.table.vectorFor(id, this.host.clock.now());
  }

  join(address: Address): void {
    this.entryAt(address)?.actor.send({ type: 'join' });
  }

  /** A neighbour showed that it is alive. False if it is new, and there is no room for it. */
  heard({ id, address }: Neighbour): boolean {
    const entry = id !== this.id && this.table.hasRoomFor(id) && this.entryAt(address);
    if (!entry) return false;
    if (entry.known?.id !== id) {
      // A node that starts again may do so under another id, or at another address.
      for (const old of [entry.known, this.alive.get(id)]) if (old) this.left(old);
      entry.known = { id, address };
    }
    entry.actor.send({ type: 'heard' });
    return true;
  }

  left({ address }: Neighbour): void {
    this.entries.get(formatAddress(address))?.actor.send({ type: 'left' });
  }

  /** A node, near or far, has said that it is gone. */
  forget(id: string): void {
    const near = this.alive.get(id);
    if (near) return this.left(near);
    this.table.forget(id, this.host.clock.now());
    this.publish();
  }

  learn(from: string, adverts: readonly Advert[]): void {
    if (!this.alive.has(from)) return;
    this.table.learn(from, adverts, this.host.clock.now());
    this.publish();
  }

  /** Sends a routing update soon, where the protocol has triggered ones. */
  trigger(): void {
    if (this.rules.triggerMs !== undefined) this.announcer.send({ type: 'changed' });
  }

  stop(): void {
    this.announcer.stop();
    for (const { actor } of this.entries.values()) actor.stop();
  }

  private entryAt(address: Address): Entry | undefined {
    const key = formatAddress(address);
    const found = this.entries.get(key);
    if (found || !this.makeRoom()) return found;
    const entry: Entry = {
      actor: this.host.spawn(neighbour, {
        name: `neighbour ${this.host.net.nameOf(address)}`,
        input: this.rules,
        onEmit: ({ type }) => (type === 'call' ? this.signals.call(address) : this[type](entry)),
      }),
    };
    this.entries.set(key, entry);
    return entry;
  }

  /** Dead neighbours stay in the table until their place is needed. */
  private makeRoom(): boolean {
    if (this.entries.size < this.rules.capacity) return true;
    for (const [key, { actor, known }] of this.entries) {
      if (known || actor.getSnapshot().context.chosen) continue;
      actor.stop();
      return this.entries.delete(key);
    }
    return false;
  }

  private up({ known }: Entry): void {
    if (!known) return;
    this.alive.set(known.id, known);
    this.table.meet(known.id);
    this.host.log(`${known.id} is a neighbour`);
    this.publish();
  }

  private down(entry: Entry): void {
    const { known } = entry;
    if (!known) return;
    entry.known = undefined;
    this.alive.delete(known.id);
    this.table.lose(known.id, this.host.clock.now());
    this.host.log(`${known.id} is no longer a neighbour`);
    this.publish();
  }

  private publish(): void {
    const changes = this.table.takeChanges();
    if (!changes) return;
    this.host.note({ type: 'routes', ...changes });
    this.trigger();
    for (const id of changes.lost) this.signals.unreachable?.(id);
  }
}
