import type { Host } from '../../actors/host.js';
import type { Verdict } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import type { Random } from '../../actors/random.js';
import type { Checker, RunInfo, Violate } from '../world.js';
import type { Script } from './check.js';
import type { TestPort, TestConnection } from './sockets.js';

/** What a check has to work with. All that it opens is closed when it ends. */
export interface CheckContext<S = object> {
  readonly settings: S;
  readonly random: Random;
  /** For what the calls below do not cover, such as running a machine. */
  readonly host: Host;
  readonly server: Address;
  /** The address of this side. */
  readonly local: Address;
  /** Opens a connection to the server. */
  connect(): Script<TestConnection>;
  /** Opens a datagram port that sends to the server. */
  openPort(): Script<TestPort>;
  /** Listens for a server that calls back. The list grows as it does. */
  listen(address: Address): Script<TestConnection[]>;
  /** Runs scripts side by side, until all are done or one fails. */
  together(scripts: readonly Script<unknown>[]): Script;
  /**
   * Runs the world's bots, by name, against the server until all have finished. The checker sees
   * their side of the traffic, and its first violation fails the check.
   */
  bots(
    names: readonly string[],
    checker?: (runInfo: RunInfo<S>, violate: Violate) => Checker,
    settings?: Partial<S>,
  ): Script<Verdict[]>;
}
