import type { Address } from '../../actors/network.js';
import type { Link } from '../../net/memory/link.js';
import type { Tap } from '../tap.js';

/** One client's way through the proxy. */
export interface Way {
  readonly tap: Tap;
  readonly up: Link;
  readonly down: Link;
}

export type Route = (local: Address, remote: Address) => Way;
