import { formatAddress, type Address } from '../../../../actors/network.js';
import type { RoutingTable } from './table.js';

export interface Neighbour {
  readonly id: string;
  readonly address: Address;
}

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
