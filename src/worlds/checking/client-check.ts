import type { Host } from '../../actors/host.js';
import type { Entry } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import type { Script } from './script.js';
import type { TestConnection, TestPort } from './sockets.js';

/** How a user's client ended. */
export interface Exit {
  readonly status: number;
  /** Such as `exited with status 1: timed out`. */
  readonly text: string;
}

/** What a check of a client has to work with. It runs on the server's host. */
export interface ClientContext<S = object> {
  readonly settings: S;
  readonly random: Random;
  readonly host: Host;
  /** All that has happened in the run so far. The client's host is `client-1`. */
  readonly journal: readonly Entry[];
  /** Whether lines are typed at the client, which then ends when they do. */
  readonly isTyped: boolean;
  /** What the gates have found out about this client, for later checks to compare with. */
  readonly learned: Set<string>;
  /** The client's folder. That of a process is out of sight, and seems empty. */
  readonly files: Host['files'] | undefined;
  /** Set once the client has ended. */
  readonly exit: Exit | undefined;
  /** The client's next connection. The first may take as long as a process takes to start. */
  accept(): Script<TestConnection>;
  /** The server's datagram port, once the client has written to it. It sends to whoever wrote last. */
  openPort(): Script<TestPort>;
  /** Waits for the client to end. `why` finishes the sentence "it should end, since…". */
  expectExit(why: string, timeoutMs?: number): Script<Exit>;
}

/**
 * One rule for a protocol's clients, and a server that tries it: legal, but awkward. Each check starts
 * the client anew. It fails as well if a Node program throws.
 */
export interface ClientCheck<S = object> {
  readonly id: string;
  readonly rule: string;
  /** It runs first, and if it fails the rest are skipped. */
  readonly gate?: 'answers';
  /** As for a server's check. */
  readonly needs?: readonly string[];
  /** It fails when it takes longer: a minute unless given. */
  readonly timeoutMs?: number;
  /** `settings`, other `bots`, `net` and `faults`, as a scenario writes them. */
  readonly scenario?: object;
  /**
   * The world's own server plays, and the script only watches the journal. The check also fails if an
   * invariant is broken, or the server blames the client.
   */
  readonly ownServer?: boolean;
  run(context: ClientContext<S>): Script<unknown>;
}
