import { filter, Subject } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import type { RunningMachine } from '../../../../actors/machine.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import { ofType, silence } from '../../../../actors/operators.js';
import { SharedLimit } from '../../shared-limit.js';
import type { Advert } from '../codec.js';
import type { Note } from '../notes.js';
import type { Rules } from '../rules.js';
import { announcer } from './announcer.js';
import { neighbour, type NeighbourEvent } from './neighbour.js';
import { NodeState, type Neighbour } from './state.js';
import { RoutingTable } from './table.js';

/** A message that is due, for the protocol to put on the wire. */
type Due = { type: 'call'; address: Address } | ({ type: 'heartbeat' | 'update' } & Neighbour);

interface NeighbourEntry {
  readonly event$: Subject<NeighbourEvent>;
  readonly running: RunningMachine<typeof neighbour>;
}

/** Runs the machines that keep a node's routes fresh: an announcer, and one for each neighbour. */
export class Router {
  readonly table: RoutingTable;
  readonly state: NodeState;
  protected readonly due$ = new Subject<Due>();
  private readonly entries = new Map<string, NeighbourEntry>();
  /** The entries of each IP address. That of a dead neighbour stays until its place is needed. */
  private readonly places: SharedLimit<string, string>;
  private readonly changed$ = new Subject<{ type: 'changed' }>();
  private readonly announcer: RunningMachine<typeof announcer>;

  constructor(
    readonly host: Host<Note>,
    readonly id: string,
    rules: Rules,
    { splitHorizon }: { readonly splitHorizon: boolean },
  ) {
    const horizon = splitHorizon ? rules.horizon : 'off';
    this.table = new RoutingTable(id, { ...rules, horizon }, host.clock);
    this.state = new NodeState(this.table);
    this.places = new SharedLimit({
      total: rules.capacity,
      share: rules.capacity / 2,
      evict: (key) => {
        this.entries.get(key)?.running.stop();
        this.entries.delete(key);
      },
    });
    host.note({ type: 'identity', id, revision: 2 });
    this.announcer = host.run(announcer, { name: 'announcer', input: rules });
    host.subscribe(this.announcer.receive(this.changed$).emitted$, ({ type }) => {
      for (const to of this.state.neighbours.values()) this.due$.next({ type, ...to });
    });
    host.subscribe(this.table.change$, (changes) => {
      host.note({ type: 'routes', ...changes });
      this.trigger();
    });
  }

  /** Calls this address until it answers, or returns why it does not. */
  join(address: Address): string | undefined {
    const entry = this.entryAt(address);
    entry?.event$.next({ type: 'join' });
    return entry ? undefined : `cannot join ${formatAddress(address)}: the neighbour table is full`;
  }

  /** A neighbour showed that it is alive. False if it is new, and there is no room for it. */
  admit({ id, address }: Neighbour): boolean {
    const entry = id !== this.id && this.table.hasRoomFor(id) && this.entryAt(address);
    if (!entry) return false;
    // A node that starts again may do so at another address.
    const known = this.state.neighbours.get(id);
    if (known && known !== this.state.neighbourAt(address)) this.drop(known);
    entry.event$.next({ type: 'heard', id });
    return true;
  }

  learn({ address }: Neighbour, adverts: readonly Advert[]): void {
    this.entries.get(formatAddress(address))?.event$.next({ type: 'update', adverts });
  }

  drop({ address }: Neighbour): void {
    this.entries.get(formatAddress(address))?.event$.next({ type: 'left' });
  }

  /** A node, near or far, has said that it is gone. */
  forget(id: string): void {
    const near = this.state.neighbours.get(id);
    if (near) this.drop(near);
    else this.table.forget(id);
  }

  /** Sends a routing update soon, where the protocol has triggered ones. */
  trigger(): void {
    this.changed$.next({ type: 'changed' });
  }

  leave(): void {
    this.host.note({ type: 'left' });
    this.announcer.stop();
    for (const { running } of this.entries.values()) running.stop();
  }

  private entryAt(address: Address): NeighbourEntry | undefined {
    const { host, state, table, entries } = this;
    const key = formatAddress(address);
    if (!state.neighbourAt(address) && !this.places.take(address.host, key)) return undefined;
    if (entries.has(key)) return entries.get(key);
    const event$ = new Subject<NeighbourEvent>();
    // Hearing from the living only puts off their silence, and need not wake the machine.
    const news$ = event$.pipe(
      filter((event) => event.type !== 'heard' || event.id !== state.neighbourAt(address)?.id),
    );
    const running = host
      .run(neighbour, { name: `neighbour ${host.net.nameOf(address)}`, input: { state, address } })
      .receive(news$, event$.pipe(ofType('heard'), silence(table.rules.deadMs, host.clock)));
    host.subscribe(running.emitted$.pipe(ofType('call', 'vacant')), ({ type }) =>
      type === 'call' ? this.due$.next({ type, address }) : this.places.release(key),
    );
    return entries.set(key, { event$, running }).get(key);
  }
}
