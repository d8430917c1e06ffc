import type { Observable, OperatorFunction } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import type * as z from 'zod';
import type { Host } from '../actors/host.js';
import type { Entry, Tagged } from '../actors/journal.js';
import type { Address } from '../actors/network.js';
import type { Random } from '../actors/random.js';
import type { Assumptions } from '../net/conditions.js';
import type { Checker, Member, RunInfo, Violate } from './checker.js';
import type { Check } from './checking/check.js';
import type { ClientCheck } from './checking/client-check.js';
import type { Scene, Span, Tone } from './scene.js';
import type { BinaryFile } from './settings.js';

export type Json =
  string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };

export type Transport = 'tcp' | 'udp';

/** What a program is told at its start. */
export interface ProgramConfig<S = object> {
  readonly settings: S;
  /** Where it listens, if it does. The port may be 0, for any free one. */
  readonly address: Address;
  /** Whom it connects to. For a bot the first is its server. */
  readonly peers: readonly Address[];
  /** The members of this run, itself included. Online there may be others. */
  readonly roster: readonly (Member<S> & { readonly address: Address })[];
  /**
   * Only where a person is at the console, in `play` and `serve`: the file at a path as they typed it
   * (relative, with `~`, with spaces or in quotes; at most 64 MiB), or the reason why there is none.
   * A path that a peer chose must never get here.
   */
  readonly readFile?: (path: string) => BinaryFile | string;
  /** In `play`: the person chose no name, so the host's is their login name, and may be another's too. */
  readonly hasDefaultName?: boolean;
}

/** The end of a person's round, as far as their own client can know it. */
export interface Ending {
  readonly result: 'won' | 'lost' | 'undecided';
  /** Whole sentences that speak to the person, such as `You escaped with 3 gold in 12 turns.` */
  readonly text: string;
}

/** What a running program offers to whoever started it. */
export interface Controls {
  /** Winds down politely, and calls `host.finish` when done. It has five seconds. */
  shutDown?(): void;
  /** For a bot in a game with no end: one that is stopped before it has acted has not done its job. */
  hasActed?(): boolean;
  /** Lets go of what the host does not own. Only programs that the lab itself makes need it. */
  release?(): void;
  /** Takes what its code threw or rejected outside any turn. Without it that is reported as a bug. */
  uncaught?(error: unknown, origin: 'uncaughtException' | 'unhandledRejection'): void;
  /** A line typed at a server's console or in `play`. Returns the answer, if any. */
  command?(line: string): string | undefined;
  /** For `play`: what the next line answers, such as `Password`, while it is to be typed unseen. */
  secretAsked?(): string | undefined;
  /** Every letter belongs to a line, so `press` gets only the arrows, and `/quit` ends the program. */
  readonly isChat?: boolean;
  /** For `play`: a key, as its character or as `up`, `down`, `left`, `right` or `space`. */
  press?(key: string): void;
  /** For `play`: the keys and commands, a short phrase each. */
  readonly help?: readonly string[];
  /** For `play`, in a game: how the person's round has ended, once it has. */
  ending?(): Ending | undefined;
  /** For `play`: what the person knows. */
  scene?(): Scene;
}

/** A server or a bot. It cannot tell whether its host is simulated or real. */
export interface Program<S = object, N extends Tagged = Tagged> {
  /**
   * Set for a user's code: `async` is written for a host and may use promises, `node` is an unchanged
   * Node program, and `process` runs outside, in real time. Bundled programs are synchronous.
   */
  readonly runtime?: 'async' | 'node' | 'process';
  start(host: Host<N>, config: ProgramConfig<S>): Controls | void;
}

/** Something that a person who retold the run would mention: a kill, a win, a netsplit. */
export interface NotableEvent {
  /** Who did what, such as `hunter-1 destroyed miner-2`. */
  readonly text: string;
  readonly tone?: Tone;
  /** The member that it is mostly about. */
  readonly member?: string;
}

/**
 * Follows the journal to tell people what happened. Under `serve` and `bot` it sees one side only,
 * and may watch for days, so what it keeps is bounded.
 */
export interface Reporter<M extends Tagged = Tagged, N extends Tagged = Tagged> {
  see(entry: Entry<M, N>): void;
  /** Gives each notable event during the `see` that shows it. The lab adds faults and violations. */
  readonly notable$?: Observable<NotableEvent>;
  /** Ends the run before every bot has finished: a game is decided. */
  isOver?(): boolean;
  /** A sweep counts the top-level numbers, strings and booleans. */
  outcome(): Record<string, Json>;
  /** Whether any bot got some of the world's work done. Without it: whether any finished well. */
  achieved?(): boolean;
  /** The outcome in a few lines. */
  summary(): string[];
  /** `selected` is the name of the member that the viewer follows. */
  scene(selected: string | undefined, nowMs: number): Scene;
  /** What stands for this member on the map, so that a list of members can repeat it. */
  markOf?(member: string): Span | undefined;
}

/** Decodes both directions of one conversation from outside. For datagrams a chunk is a datagram. */
export interface Dissector<M extends Tagged = Tagged> {
  readonly toServer: OperatorFunction<Buffer, M>;
  readonly toClient: OperatorFunction<Buffer, M>;
}

/** What one message of a connection tells a server's host: the client's name, or something that it did. */
export interface ClientNews<M extends Tagged = Tagged> {
  see(
    message: M,
    isRequest: boolean,
  ): { readonly name?: string; readonly did?: string } | undefined;
}

/** A short flag that another program's users expect of `serve`, such as `-s 2`. */
export interface ServeFlags {
  readonly flags: Readonly<Record<string, string>>;
  /** Turns the flags that were given into written settings. */
  toSettings(given: Readonly<Record<string, string>>): Record<string, unknown>;
}

/** A protocol and its server. `S` is its settings, `M` its messages both ways, `N` its notes. */
export interface World<S = object, M extends Tagged = Tagged, N extends Tagged = Tagged> {
  readonly name: string;
  readonly summary: string;
  readonly transport: Transport;
  /** For a world that has both, which one these settings choose. */
  transportFor?(settings: S): Transport;
  readonly port: number;
  /** A `z.strictObject` whose every key has a description, and a default or is optional. */
  readonly settings: z.ZodType<S>;
  /** What is wrong with these settings, but no reason not to run. */
  warnings?(settings: S): readonly string[];
  readonly assumes?: Assumptions;
  /** The scenario's `limit` is a final whistle. Otherwise a bot still busy then is a violation. */
  readonly openEnded?: boolean;
  /** A bot's last message is always answered, so a long silence after it means that the server hangs. */
  readonly answersEveryRequest?: boolean;
  /** No client's conversation bears on another's, so the order between them does not matter. */
  readonly independentClients?: boolean;
  /** The protocol knows a host by its IP address, so on loopback each takes its own 127.0.0.x. */
  readonly addressPerHost?: boolean;
  /** The setting that `bot <world> host:port FILE` fills. */
  readonly fileSetting?: string;
  /** How many bytes each host's folder may hold, in a world that stores what peers send. */
  storeLimit?(settings: S): number;
  readonly serveFlags?: ServeFlags;
  /** The server's machines, for a sweep's coverage and the statecharts on the world's page. */
  readonly machines?: readonly AnyStateMachine[];
  readonly server: Program<S, N>;
  /** Who takes part and who knows whom. Without it: one `server`, which all bots connect to. */
  membersFor?(bots: readonly Member<S>[], settings: S, random: Random): Member<S>[];
  /** What should happen in some runs, such as `a robot falls`. A sweep lists what never did. */
  readonly sometimes?: readonly string[];
  /** The checker calls `saw` when one of `sometimes` happens. */
  invariants(runInfo: RunInfo<S>, violate: Violate, saw: (what: string) => void): Checker<M, N>;
  reporter(runInfo: RunInfo<S>): Reporter<M, N>;
  dissect?(settings: S): Dissector<M>;
  /** Follows one connection under `serve`, for a server that does not itself log who comes and goes. */
  clientNews?(): ClientNews<M>;
  /** A message in one line, where its type and fields would not read well. */
  describe?(message: M): string;
  /** Conformance checks for other people's servers. */
  checks?(): Promise<readonly Check<S>[]>;
  /** The same for their clients. */
  clientChecks?(): Promise<readonly ClientCheck<S>[]>;
}
