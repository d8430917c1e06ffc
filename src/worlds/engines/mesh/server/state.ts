import { formatAddress, type Address } from '../../../../actors/network.js';
import type { RoutingTable } from './table.js';

export interface Neighbour {
  readonly id: string;
  readonly address: Address;
}

export const IN_OWN_NAME = 'a node sends nothing in the name of another';

/** What a node's machines share: its living neighbours and its routes. */
export class NodeState {
  readonly neighbours = new Map<string, Neighbour>();
  private readonly byAddress = new Map<string, Neighbour>();

  constructor(readonly table: RoutingTable) {}

  neighbourAt(address: Address): Neighbour | undefined {
    return this.byAddress.get(formatAddress(address));
  }

  nextHop(destination: string): Neighbour | undefined {
    const route = this.table.routeTo(destination);
    return route && this.neighbours.get(route.via);
  }

  /**
   * Whether a packet in this name can have come from there. A neighbour's packets come from its own
   * address, or from another neighbour to which its table shows a way round us.
   */
  isPlausible(source: string, from: Address): boolean {
    if (!this.neighbours.has(source)) return true;
    const carrier = this.neighbourAt(from);
    return carrier !== undefined && this.table.isOffered(carrier.id, source);
  }

  meet(neighbour: Neighbour): void {
    this.neighbours.set(neighbour.id, neighbour);
    this.byAddress.set(formatAddress(neighbour.address), neighbour);
    this.table.meet(neighbour.id);
  }

  lose({ id, address }: Neighbour): void {
    this.neighbours.delete(id);
    this.byAddress.delete(formatAddress(address));
    this.table.lose(id);
  }
}
