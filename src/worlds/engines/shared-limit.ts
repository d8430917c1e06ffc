export interface SharedLimitOptions<Item> {
  /** What all items may cost together, in any unit: a count, or bytes. */
  readonly total: number;
  /** What the items of one client may cost. */
  readonly share: number;
  /** Drops a released item, whose space another needs. The limit has already forgotten it. */
  readonly evict?: (item: Item) => void;
}

/**
 * A limit that all clients share, and that none can use up.
 *
 * A client is whatever the caller can tell apart, usually a connection. It is not an IP address,
 * which all have in common on loopback, so a hog can always come back as somebody new. Three rules
 * make that useless:
 *
 * - A client holds at most its share.
 * - The last tenth is kept for clients that hold nothing, so a few connections cannot fill it.
 * - An item that is released, as when its client leaves, stays only until its space is needed.
 *   Then the client that left most behind loses its oldest.
 */
export class SharedLimit<Client, Item> {
  private readonly held = new Holdings<Client, Item>();
  private readonly released = new Holdings<Client, Item>();

  constructor(private readonly options: SharedLimitOptions<Item>) {}

  /** Whether `take` would succeed for a new item. It changes nothing, so a guard may ask. */
  admits(client: Client, cost = 1): boolean {
    const { total, share } = this.options;
    const own = this.held.costOf(client);
    const reserve = own === 0 ? 0 : Math.floor(total / 10);
    return own + cost <= share && this.held.cost + cost <= total - reserve;
  }

  /** Charges the item to the client, whoever had it before. When it is refused, nothing changes. */
  take(client: Client, item: Item, cost = 1): boolean {
    const before = this.held.remove(item);
    if (!this.admits(client, cost)) {
      if (before) this.held.add(before);
      return false;
    }
    this.released.remove(item);
    this.held.add({ client, item, cost });
    while (this.held.cost + this.released.cost > this.options.total) {
      const evicted = this.released.removeFromLargest();
      if (!evicted) break;
      this.options.evict?.(evicted.item);
    }
    return true;
  }

  /** Charges an item that already has its space to the client, even past its share. */
  hold(client: Client, item: Item, cost = 1): void {
    this.delete(item);
    this.held.add({ client, item, cost });
  }

  /** The item is gone, and its space is free. */
  delete(item: Item): void {
    this.held.remove(item);
    this.released.remove(item);
  }

  /** The item no longer counts against its client, and may be evicted. */
  release(item: Item): void {
    const charge = this.held.remove(item);
    if (charge) this.released.add(charge);
  }

  /** What the client holds, oldest first: to be released, deleted or handed on when it leaves. */
  heldBy(client: Client): Item[] {
    return this.held.itemsOf(client);
  }
}

interface Charge<Client, Item> {
  readonly client: Client;
  readonly item: Item;
  readonly cost: number;
}

/** Items by client, with the sums of their costs. */
class Holdings<Client, Item> {
  cost = 0;
  private readonly charges = new Map<Item, Charge<Client, Item>>();
  private readonly clients = new Map<Client, { cost: number; readonly items: Set<Item> }>();

  costOf(client: Client): number {
    return this.clients.get(client)?.cost ?? 0;
  }

  itemsOf(client: Client): Item[] {
    return [...(this.clients.get(client)?.items ?? [])];
  }

  add(charge: Charge<Client, Item>): void {
    const own = this.clients.get(charge.client) ?? { cost: 0, items: new Set<Item>() };
    own.items.add(charge.item);
    own.cost += charge.cost;
    this.cost += charge.cost;
    this.clients.set(charge.client, own);
    this.charges.set(charge.item, charge);
  }

  remove(item: Item): Charge<Client, Item> | undefined {
    const charge = this.charges.get(item);
    const own = charge && this.clients.get(charge.client);
    if (!charge || !own) return undefined;
    own.items.delete(item);
    own.cost -= charge.cost;
    this.cost -= charge.cost;
    if (own.items.size === 0) this.clients.delete(charge.client);
    this.charges.delete(item);
    return charge;
  }

  removeFromLargest(): Charge<Client, Item> | undefined {
    let largest = { cost: -1, items: new Set<Item>() };
    for (const own of this.clients.values()) if (own.cost > largest.cost) largest = own;
    const oldest = largest.items.values().next();
    return oldest.done ? undefined : this.remove(oldest.value);
  }
}
