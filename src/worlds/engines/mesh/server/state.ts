import { Subject } from 'rxjs';
import type { Clock } from '../../../../actors/clock.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Advert, Route } from '../codec.js';
import type { Changes } from '../notes.js';
import type { Rules } from '../rules/index.js';
import { RoutingTable } from '../rules/table.js';

export interface Neighbour {
  readonly id: string;
  readonly address: Address;
}

/** What a node's machines share: its living neighbours and its routes. */
export class NodeState {
  readonly table: RoutingTable;
  readonly neighbours = new Map<string, Neighbour>();
  readonly change$ = new Subject<Changes>();
  private readonly byAddress = new Map<string, Neighbour>();

  constructor(
    readonly id: string,
    readonly rules: Rules,
    private readonly clock: Clock,
  ) {
    this.table = new RoutingTable(id, rules);
  }

  neighbourAt(address: Address): Neighbour | undefined {
    return this.byAddress.get(formatAddress(address));
  }

  nextHop(destination: string): Neighbour | undefined {
    const route = this.table.routeTo(destination);
    return route && this.neighbours.get(route.via);
  }

  vectorFor(id: string): Route[] {
    return this.table.vectorFor(id, this.clock.now());
  }

  meet(neighbour: Neighbour): void {
    this.neighbours.set(neighbour.id, neighbour);
    this.byAddress.set(formatAddress(neighbour.address), neighbour);
    this.table.meet(neighbour.id);
    this.publish();
  }

  learn(from: string, adverts: readonly Advert[]): void {
    this.table.learn(from, adverts, this.clock.now());
    this.publish();
  }

  lose({ id, address }: Neighbour): void {
    this.neighbours.delete(id);
    this.byAddress.delete(formatAddress(address));
    this.table.lose(id, this.clock.now());
    this.publish();
  }

  forget(id: string): void {
    this.table.forget(id, this.clock.now());
    this.publish();
  }

  private publish(): void {
    const changes = this.table.takeChanges();
    if (changes) this.change$.next(changes);
  }
}
