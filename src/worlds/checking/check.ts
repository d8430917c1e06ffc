import type { Host } from '../../actors/host.js';
import type { Verdict } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import type { Random } from '../../actors/random.js';
import type { Checker, RunInfo, Violate } from '../checker.js';
import type { Script } from './script.js';
import type { TestConnection, TestPort } from './sockets.js';

/** What a check has to work with. All that it opens is closed when it ends. */
export interface CheckContext<S = object> {
  readonly settings: S;
  readonly random: Random;
  /** For what the calls below do not cover, such as running a machine. */
  readonly host: Host;
  readonly server: Address;
  /** The address of this side. */
  readonly local: Address;
  /** What earlier checks have found out about this server, so that later ones can go on despite it. */
  readonly learned: Set<string>;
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

/** One rule of a protocol, and the dialogue that tries it. */
export interface Check<S = object> {
  /** Such as `login/wrong-code`. `--only login` picks the group. */
  readonly id: string;
  /** The rule in plain words. */
  readonly rule: string;
  /** It shares state on the server with other checks, so no other such check runs meanwhile. */
  readonly alone?: boolean;
  /**
   * Gates run first, each by itself. `learns` may fail, and tells the others what to put up with. If
   * `answers` fails the rest are skipped, and it is run again whenever the server may have died. If
   * `parallel` fails the rest run in turn.
   */
  readonly gate?: 'learns' | 'answers' | 'parallel';
  /** More basic checks, by id. If one of them fails, a failure of this one says no more, and is skipped. */
  readonly needs?: readonly string[];
  /** It hangs up rudely, resets or floods, which kills some servers. So it runs last, by itself. */
  readonly disruptive?: boolean;
  /** How long the server is given to close what the check leaves open, before the check hangs up. */
  readonly lingerMs?: number;
  /** It is no check, but stays connected from the start until the disruptive ones, and has no verdict. */
  readonly background?: boolean;
  /** It fails when it takes longer: 15 s unless given. Long checks start first. */
  readonly timeoutMs?: number;
  /** It costs too much for a simulation's `tester` to run it on every seed. */
  readonly heavy?: boolean;
  run(context: CheckContext<S>): Script<unknown>;
}
