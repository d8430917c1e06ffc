import type { Address } from './network.js';

/** A decoded message, or a program's note. Plain data: JSON values, Buffers and bigints. */
export interface Tagged {
  readonly type: string;
}

/** How a program's job ended, in a line for people. */
export interface Verdict {
  readonly ok: boolean;
  readonly text: string;
}

/** What the network did to one packet. Times are in milliseconds. */
export interface Mishap {
  readonly drop?: true;
  readonly reset?: true;
  /** Holds a stream up, or lets later datagrams overtake this one. */
  readonly delay?: number;
  /** A second copy arrives this much later. */
  readonly duplicate?: number;
  /** Waits this long, then arrives in one read with what was written meanwhile. */
  readonly merge?: number;
  /** The offsets at which the packet is cut. */
  readonly split?: readonly number[];
  /** The bit that is flipped. */
  readonly corrupt?: number;
}

/** Two sides that cannot reach each other. With no `to`, the other side is everybody else. */
export interface Cut {
  readonly from: readonly string[];
  readonly to?: readonly string[];
  readonly oneWay?: boolean;
}

/** A fault made by hand, other than a cut. `worsen` and `calm` are done to the whole network. */
export const MANUAL_FAULTS = ['crash', 'restart', 'reset', 'worsen', 'calm'] as const;
export type ManualFault = (typeof MANUAL_FAULTS)[number];

interface OnLink {
  /** The connection's name, or for a datagram the peer's address. */
  readonly link: string;
  readonly peer: string;
}

interface Ends {
  readonly local: Address;
  readonly remote: Address;
}

/** Who ended a connection: this host, the peer with a FIN, or a reset or time-out. */
export type Closer = 'self' | 'peer' | 'reset';

type Happening<M, N> =
  // A host's life
  | { readonly type: 'start' }
  | { readonly type: 'stop'; readonly crashed: boolean }
  | { readonly type: 'finish'; readonly verdict: Verdict }
  | { readonly type: 'error'; readonly text: string }
  /** A user's program ended by itself. `text` is the status in words, with the last that it said. */
  | { readonly type: 'exit'; readonly status: number; readonly text: string }
  // Its sockets. Datagrams carry their two addresses; a connection's are in its `open`.
  | { readonly type: 'listen'; readonly address: Address }
  | { readonly type: 'refused'; readonly text: string; readonly listening: boolean }
  | ({ readonly type: 'open'; readonly dialled: boolean } & OnLink & Ends)
  | ({ readonly type: 'close'; readonly by: Closer } & OnLink)
  | ({ readonly type: 'sent'; readonly message: M; readonly bytes: Buffer } & OnLink &
      Partial<Ends>)
  | ({ readonly type: 'read'; readonly bytes: Buffer } & OnLink & Partial<Ends>)
  | ({ readonly type: 'heard'; readonly message: M } & OnLink)
  // Its machines and what they tell
  | { readonly type: 'event'; readonly actor: string; readonly event: string }
  | { readonly type: 'note'; readonly note: N }
  | { readonly type: 'blame'; readonly peer: string; readonly rule: string }
  | { readonly type: 'log'; readonly text: string }
  // An entrant. What it prints may hold the time of day, so no digest or replay rests on that.
  | { readonly type: 'decision'; readonly observation: string; readonly answer: string }
  | { readonly type: 'stderr'; readonly text: string }
  // Its folder. The bytes are there when the folder is in memory.
  | { readonly type: 'file'; readonly name: string; readonly size: number; readonly bytes?: Buffer }
  // The network. `step` marks what was done by hand, after that many steps of the run.
  | {
      readonly type: 'mishap';
      readonly peer: string;
      readonly packet: number;
      readonly mishap: Mishap;
    }
  | { readonly type: 'partition' | 'heal'; readonly cut: Cut; readonly step?: number }
  | { readonly type: 'fault'; readonly fault: ManualFault; readonly step: number };

/** One line of a run's journal. Invariants, scenes, digests and traces all read these alone. */
export type Entry<M extends Tagged = Tagged, N extends Tagged = Tagged> = {
  /** Milliseconds since the run began. */
  readonly t: number;
  readonly host: string;
} & Happening<M, N>;

export type Journal = (entry: Entry) => void;
