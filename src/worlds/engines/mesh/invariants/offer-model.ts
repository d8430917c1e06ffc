// What a node can know of its routes, worked out from the tables that it has read.
//
// A node keeps only its best routes, and a spec leaves ties and some timers open, so there is no one
// right table. There are two bounds. The node *may* use any offer that still stands. And it *must* have
// a route as good as each firm offer: one that was made since a route as good was last withdrawn.
import type { Advert, Spec } from './spec.js';

interface Neighbour {
  readonly id: string;
  readonly address: string;
  readonly offers: Set<Offer>;
  /** The latest packet that may have kept it alive, and the latest that must have. */
  heardMs: number;
  provenMs: number;
  /** Since when the node must hold it for alive. Infinity while it need not. */
  sureMs: number;
}

export interface Offer {
  readonly to: string;
  readonly via: Neighbour;
  /** With the hop to the neighbour. */
  readonly distance: number;
  /** Infinity while it is not firm. */
  firmMs: number;
  /** Infinity while it stands. */
  endedMs: number;
}

export class OfferModel {
  private readonly neighbours = new Map<string, Neighbour>();
  /** By destination, with those that have ended lately. */
  private readonly offers = new Map<string, Offer[]>();
  private nowMs = 0;

  constructor(
    private readonly node: { readonly spec: Spec; readonly lagMs: number },
    private readonly onSilence: () => void,
  ) {}

  get destinations(): Iterable<string> {
    return this.offers.keys();
  }

  /** The addresses of the neighbours that the node must hold for alive. */
  get sureAddresses(): string[] {
    return [...this.neighbours.values()].flatMap(({ sureMs, address }) =>
      sureMs < Infinity ? address : [],
    );
  }

  advance(nowMs: number): void {
    if (nowMs === this.nowMs) return;
    this.nowMs = nowMs;
    const { spec, lagMs } = this.node;
    for (const neighbour of this.neighbours.values()) {
      if (nowMs >= neighbour.provenMs + spec.silence.leastMs - lagMs) neighbour.sureMs = Infinity;
      const deadMs = neighbour.heardMs + spec.silence.mostMs + lagMs;
      if (nowMs <= deadMs) continue;
      this.lose(neighbour.id, deadMs);
      this.onSilence();
    }
  }

  /** A packet has come that the node may take for a neighbour's sign of life. */
  hear(id: string, address: string): void {
    const { nowMs } = this;
    const known = this.neighbours.get(id);
    if (known?.address === address) return void (known.heardMs = nowMs);
    if (known) this.lose(id);
    // A new node at this address may have taken the place of the old.
    for (const other of this.neighbours.values())
      if (other.address === address) other.sureMs = Infinity;
    const offers = new Set<Offer>();
    const via = { id, address, offers, heardMs: nowMs, provenMs: -Infinity, sureMs: Infinity };
    this.neighbours.set(id, via);
    this.add(via, id, 1, Infinity);
  }

  /** The node must take what it heard at that time for a sign of life. */
  prove(id: string, atMs = this.nowMs): void {
    const neighbour = this.neighbours.get(id);
    if (!neighbour) return;
    neighbour.provenMs = Math.max(neighbour.provenMs, atMs);
    const { spec, lagMs } = this.node;
    const isStale = this.nowMs >= neighbour.provenMs + spec.silence.leastMs - lagMs;
    if (neighbour.sureMs < Infinity || isStale) return;
    neighbour.sureMs = this.nowMs;
    // It may have been dead in between, and its routes with it.
    for (const offer of neighbour.offers) {
      this.shake(offer);
      if (offer.to === id) offer.firmMs = this.nowMs;
    }
  }

  lose(id: string, atMs = this.nowMs): void {
    for (const offer of this.neighbours.get(id)?.offers ?? []) this.end(offer, atMs);
    this.neighbours.delete(id);
  }

  /** The node may have dropped this destination, near or far. */
  doubt(id: string): void {
    const neighbour = this.neighbours.get(id);
    if (neighbour) Object.assign(neighbour, { sureMs: Infinity, provenMs: -Infinity });
    for (const offer of this.offers.get(id) ?? []) offer.firmMs = Infinity;
  }

  /** Without `isTaken`, the node may have ignored this table. */
  learn(id: string, self: string | undefined, adverts: readonly Advert[], isTaken: boolean): void {
    const via = this.neighbours.get(id);
    if (!via) return;
    const { infinity, isTableWhole } = this.node.spec;
    const firmMs = isTaken && via.sureMs < Infinity ? this.nowMs : Infinity;
    const table = new Map<string, number>();
    for (const { to, distance } of adverts) {
      if (to !== self && to !== id)
        table.set(to, Math.min(distance + 1, table.get(to) ?? infinity));
    }
    for (const offer of via.offers) {
      const distance = table.get(offer.to);
      if (distance === offer.distance) {
        offer.firmMs = Math.min(offer.firmMs, firmMs);
        table.delete(offer.to);
      } else if (offer.to !== id) {
        if (isTaken && (isTableWhole || distance !== undefined)) this.end(offer, this.nowMs);
        else this.shake(offer);
      }
    }
    for (const [to, distance] of table)
      if (distance < infinity) this.add(via, to, distance, firmMs);
  }

  /** Whether the node must have held the one at this address for alive all that time. */
  isSure(address: string, sinceMs = this.nowMs): boolean {
    if (this.isCrowded) return false;
    for (const each of this.neighbours.values())
      if (each.address === address && each.sureMs <= sinceMs) return true;
    return false;
  }

  /** Whether the node may hold this id for a neighbour's, at another address than this. */
  isElsewhere(id: string, address: string): boolean {
    return (this.neighbours.get(id)?.address ?? address) !== address;
  }

  /** The node must have had a route no longer than this all that time. Infinity if it need have none. */
  bound(to: string, sinceMs: number): number {
    let [firm, doubtful] = [Infinity, Infinity];
    if (this.isCrowded) return firm;
    for (const { via, distance, firmMs, endedMs } of this.offers.get(to) ?? []) {
      if (endedMs < Infinity) continue;
      if (via.sureMs === Infinity) doubtful = Math.min(doubtful, distance);
      else if (firmMs <= sinceMs) firm = Math.min(firm, distance);
    }
    // A neighbour in doubt may die at any moment, and take the one route that was kept with it.
    return firm < doubtful ? firm : Infinity;
  }

  /** The offers that the node may have used at some time since then. */
  usable(to: string, sinceMs: number): Offer[] {
    const bound = this.bound(to, sinceMs);
    const offers = this.offers.get(to) ?? [];
    return offers.filter(({ endedMs, distance }) => endedMs >= sinceMs && distance <= bound);
  }

  private get isCrowded(): boolean {
    return this.offers.size >= this.node.spec.capacity;
  }

  private add(via: Neighbour, to: string, distance: number, firmMs: number): void {
    const offer = { to, via, distance, firmMs, endedMs: Infinity };
    const oldestMs = this.nowMs - this.node.spec.tableAgeMs - this.node.lagMs;
    const kept = this.offers.get(to)?.filter(({ endedMs }) => endedMs >= oldestMs) ?? [];
    kept.push(offer);
    this.offers.set(to, kept);
    via.offers.add(offer);
  }

  private end(offer: Offer, atMs: number): void {
    this.shake(offer);
    offer.endedMs = atMs;
    offer.via.offers.delete(offer);
  }

  /** If the node used this offer and loses it, it has no other until that is made again. */
  private shake({ to, distance }: Offer): void {
    for (const other of this.offers.get(to) ?? [])
      if (other.distance >= distance) other.firmMs = Infinity;
  }
}
