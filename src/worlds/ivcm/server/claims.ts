import { filter, map, race, take, timer, type Observable } from 'rxjs';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { MeshNode } from '../../engines/mesh/server/node.js';
import { IN_OWN_NAME, type Neighbour } from '../../engines/mesh/server/state.js';
import { CLAIM_MS } from '../rules.js';

/**
 * Authentication proves nothing, so anybody can call under a neighbour's id. So can that neighbour,
 * when it has restarted at another address. The old address tells which it is, by answering or not.
 */
export class Claims {
  /** The ids that are claimed. Each is a neighbour's. */
  private readonly open = new Set<string>();

  constructor(
    private readonly node: MeshNode,
    /** The address of each datagram that comes in. */
    private readonly heard$: Observable<Address>,
    /** Sends a neighbour something that it must acknowledge. */
    private readonly probe: (neighbour: Neighbour) => void,
  ) {}

  /** Runs `grant` at once if nobody else has the id, and later if that one stays silent. */
  claim({ id, address }: Neighbour, grant: () => void): void {
    const { node, open } = this;
    const { host, state } = node;
    const holder = state.neighbours.get(id);
    if (!holder || holder === state.neighbourAt(address)) return grant();
    if (open.has(id)) return;
    open.add(id);
    const answered$ = this.heard$.pipe(
      filter((from) => formatAddress(from) === formatAddress(holder.address)),
      map(() => true),
    );
    const silent$ = timer(CLAIM_MS, host.scheduler).pipe(map(() => false));
    host.subscribe(race(answered$, silent$).pipe(take(1)), (isAlive) => {
      open.delete(id);
      if (isAlive) return host.blame(host.net.nameOf(address), IN_OWN_NAME);
      node.drop(holder);
      grant();
    });
    this.probe(holder);
  }
}
