import type { AnyStateMachine } from 'xstate';
import type { Tagged } from '../actors/journal.js';
import type { Random } from '../actors/random.js';
import type { Json, Program, World } from '../worlds/world.js';

export interface Bot<S = object, N extends Tagged = Tagged> extends Program<S, N> {
  readonly summary: string;
}

/** An entrant's mind for one game: it is shown what it may know, and answers with its move. */
export type Decide<Observation = Json, Move = unknown> = (observation: Observation) => Move;

/** Makes a fresh mind. A user's module exports one; a user's program is wrapped in one. */
export type Strategy<Observation = Json, Move = unknown> = (
  random: Random,
) => Decide<Observation, Move>;

/** How a world's entrants are compared. */
export interface Arena<S = object, N extends Tagged = Tagged> {
  /** `bots`: entrants play one another. `server`: each steers the same bots, and is measured. */
  readonly seat: 'bots' | 'server';
  /** The bundled scenario that a match is played in. */
  readonly scenario: string;
  /** The one for a match of all entrants at once, if that needs more room. */
  readonly freeForAll?: string;
  /** The bundled entrants: names of bots, or for a server's seat values of `entrantSetting`. */
  readonly entrants: readonly string[];
  readonly entrantSetting?: string;
  /**
   * The program that plays for a user's strategy. It throws on an answer that is no move, and lets
   * errors from `Decide` escape: the lab then takes the entrant out of the game, as a forfeit.
   */
  harness(strategy: Strategy): Program<S, N>;
  /** A member's score, from a match's outcome. Less is better, so a place will do. */
  score(outcome: Readonly<Record<string, Json>>, member: string): number;
  /** For a server's seat, what the score counts. */
  readonly unit?: string;
}

/** The fresh clients that a hostile run starts once its network is calm. Each must finish well. */
export interface Latecomers {
  /** With settings as a scenario writes them. There may be none, if the invariants judge progress. */
  readonly bots: readonly { readonly bot: string; readonly settings?: Record<string, unknown> }[];
  /** How long the servers may take to get over the faults. */
  readonly afterMs: number;
  /** How long the bots may take. */
  readonly withinMs: number;
}

/** A world with all that is built on it: one line of the catalogue. */
export interface WorldModule<S = object, M extends Tagged = Tagged, N extends Tagged = Tagged> {
  readonly world: World<S, M, N>;
  /** `bot <world>` runs the first unless told otherwise. */
  readonly bots: Readonly<Record<string, Bot<S, N>>>;
  /** The bots' machines, for a sweep's coverage and the statecharts on the world's page. */
  readonly machines?: readonly AnyStateMachine[];
  /** Or else the reason why nobody can be served with these settings. */
  latecomers?(settings: S): Latecomers | string;
  /** The settings that make a fair game of a server with bots on it. `--set` comes on top. */
  readonly withBots?: Readonly<Record<string, unknown>>;
  /** What a person controls in `play`. */
  readonly player?: Player<S, N>;
  readonly arena?: Arena<S, N>;
  /** For a world that has no bundled scenario, what its name runs: a scenario without its `world`. */
  readonly scenario?: object;
}

export interface Player<S = object, N extends Tagged = Tagged> extends Program<S, N> {
  /** The bundled scenario that a local game is played in, if not the world's own. */
  readonly scenario?: string;
  /** For a game: those for `--difficulty`, where `scenario` is the normal one. */
  readonly difficulties?: { readonly easy: string; readonly hard: string };
  /** For a game: what the person is to do, in a few sentences. Play opens on them, paused. */
  readonly goal?: readonly string[];
  /** The machines that only a person drives. */
  readonly machines?: readonly AnyStateMachine[];
}
