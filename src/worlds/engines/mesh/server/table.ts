import { Subject } from 'rxjs';
import type { Clock } from '../../../../actors/clock.js';
import type { Advert, Route } from '../codec.js';
import type { Changes } from '../notes.js';
import type { Rules } from '../rules.js';

interface Row {
  readonly route: Route;
  /** The first is the one in use. */
  readonly gateways: readonly [string, ...string[]];
}

/** Bellman-Ford as RIP does it: only the best routes are kept, and their gateways are believed. */
export class RoutingTable {
  readonly change$ = new Subject<Changes>();
  private readonly rows = new Map<string, Row>();
  /** Lost destinations, and until when they are advertised as such. */
  private readonly poisoned = new Map<string, number>();
  /** What each neighbour can reach, by its latest table. */
  private readonly offers = new Map<string, ReadonlyMap<string, number>>();
  private readonly touched = new Set<string>();

  constructor(
    private readonly self: string,
    readonly rules: Rules,
    private readonly clock: Clock,
  ) {}

  routes(): Route[] {
    return Array.from(this.rows.values(), ({ route }) => route);
  }

  routeTo(id: string): Route | undefined {
    return this.rows.get(id)?.route;
  }

  isOffered(to: string, by: string): boolean {
    return to === by || this.offers.get(by)?.has(to) === true;
  }

  hasRoomFor(neighbour: string): boolean {
    return this.fits(neighbour) || this.surplus(neighbour) !== undefined;
  }

  meet(neighbour: string): void {
    this.makeRoom(neighbour, neighbour);
    this.set(neighbour, 1, [neighbour]);
    this.publish();
  }

  lose(neighbour: string): void {
    this.offers.delete(neighbour);
    for (const row of this.rows.values()) this.withdraw(row, neighbour);
    this.publish();
  }

  forget(id: string): void {
    const row = this.rows.get(id);
    if (row) this.remove(row);
    this.publish();
  }

  /** Takes in a neighbour's whole table, so what is missing from it is withdrawn. */
  learn(neighbour: string, adverts: readonly Advert[]): void {
    const offered = new Map([[neighbour, 1]]);
    for (const { to, distance } of adverts) {
      if (to !== this.self && !offered.has(to) && distance + 1 < this.rules.infinity)
        offered.set(to, distance + 1);
    }
    this.offers.set(neighbour, offered);
    for (const [to, row] of this.rows) if (!offered.has(to)) this.withdraw(row, neighbour);
    let isFull = false;
    for (const [to, distance] of offered) {
      const row = this.rows.get(to);
      if (row) this.consider(row, neighbour, distance);
      else if (!isFull && this.makeRoom(to, neighbour)) this.set(to, distance, [neighbour]);
      else isFull = true;
    }
    this.publish();
  }

  /** The table as one neighbour may see it. */
  vectorFor(neighbour: string): Route[] {
    const { horizon, infinity } = this.rules;
    const vector: Route[] = [{ to: this.self, via: this.self, distance: 0 }];
    for (const { route, gateways } of this.rows.values()) {
      if (horizon === 'off' || !gateways.includes(neighbour)) vector.push(route);
      else if (horizon === 'poison') vector.push({ ...route, distance: infinity });
    }
    for (const [to, untilMs] of this.poisoned) {
      if (this.clock.now() < untilMs) vector.push({ to, via: this.self, distance: infinity });
    }
    return vector;
  }

  private publish(): void {
    if (this.touched.size === 0) return;
    const touched = [...this.touched];
    this.touched.clear();
    this.change$.next({
      changed: touched.flatMap((to) => this.routeTo(to) ?? []),
      lost: touched.filter((to) => !this.rows.has(to)),
    });
  }

  private fits(id: string): boolean {
    return this.rows.has(id) || this.rows.size + 1 < this.rules.capacity;
  }

  /**
   * All routes may lead through one gateway, so it may fill the table. But its share is half, and
   * it gives up the newest of the rest when another gateway needs the place.
   */
  private surplus(wantedBy: string): Row | undefined {
    const rows = [...this.rows.values()];
    const counts = new Map<string, number>();
    for (const { route } of rows) counts.set(route.via, (counts.get(route.via) ?? 0) + 1);
    return rows.findLast(
      ({ route: { to, via } }) =>
        via !== wantedBy && via !== to && (counts.get(via) ?? 0) > this.rules.capacity / 2,
    );
  }

  private makeRoom(to: string, via: string): boolean {
    if (this.fits(to)) return true;
    const row = this.surplus(via);
    if (row) this.remove(row);
    return row !== undefined;
  }

  private remove({ route }: Row): void {
    this.withdraw({ route, gateways: [route.via] }, route.via);
  }

  private consider(row: Row, via: string, distance: number): void {
    const { to } = row.route;
    if (distance < row.route.distance) {
      this.set(to, distance, [via]);
    } else if (distance === row.route.distance) {
      const isSpare = this.rules.equalCost && !row.gateways.includes(via);
      if (isSpare) this.set(to, distance, [...row.gateways, via]);
    } else if (row.gateways.length > 1) {
      this.withdraw(row, via);
    } else if (row.route.via === via) {
      this.set(to, distance, [via]);
    }
  }

  private withdraw({ route, gateways }: Row, gateway: string): void {
    if (!gateways.includes(gateway)) return;
    const { to, distance } = route;
    const [next, ...spares] = gateways.filter((other) => other !== gateway);
    if (next !== undefined) return this.set(to, distance, [next, ...spares]);
    this.rows.delete(to);
    this.touched.add(to);
    const nowMs = this.clock.now();
    for (const [oldest, untilMs] of this.poisoned) {
      if (nowMs < untilMs) break;
      this.poisoned.delete(oldest);
    }
    const { holdMs, capacity } = this.rules;
    if (this.poisoned.size < capacity) this.poisoned.set(to, nowMs + holdMs);
  }

  private set(to: string, distance: number, gateways: Row['gateways']): void {
    this.rows.set(to, { route: { to, via: gateways[0], distance }, gateways });
    this.poisoned.delete(to);
    this.touched.add(to);
  }
}
