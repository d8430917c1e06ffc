// What a run's page holds. Node writes it and the browser reads it, so it imports neither's types.
import type {
  Bars,
  Cell,
  Conversation,
  Graph,
  Panel,
  Span,
  Table,
  Tone,
} from '../../worlds/scene.js';
import type { Delta } from './delta.js';

/** A scene taken apart. A panel has its lists emptied, and their items follow it. */
export type Piece =
  /** Begins the scene as the next member sees it. The first is everybody's. */
  | { readonly view: true }
  | { readonly panel: Exclude<Panel, { kind: 'picture' }> | PictureHead }
  | { readonly cell: Cell }
  | { readonly node: Span }
  | { readonly edge: Graph['edges'][number] }
  | { readonly bar: Bars['bars'][number] }
  | { readonly row: Table['rows'][number] }
  | { readonly said: Conversation['lines'][number] }
  | { readonly line: readonly Span[] }
  /** A row of a picture, in base64. */
  | { readonly pixels: string };

export interface PictureHead {
  readonly kind: 'picture';
  readonly title?: string;
  readonly width: number;
  readonly height: number;
}

export interface Frame<P> {
  readonly atMs: number;
  readonly delta: Delta<P>;
}

export interface EventData {
  readonly atMs: number;
  readonly kind: 'world' | 'fault' | 'violation';
  readonly text: string;
  readonly tone?: Tone;
  readonly member?: string;
}

/** One row of the sequence diagram. */
export interface Step {
  readonly atMs: number;
  /** `link` is a connection's opening or end, `host` concerns one host, and `network` all of them. */
  readonly kind: 'message' | 'link' | 'host' | 'network';
  /** The sender and the receiver, the one host, or those that a cut names. None means everybody. */
  readonly parties: readonly string[];
  readonly text: string;
  readonly tone?: Tone;
  /** What the network did to a message, in words. */
  readonly fault?: string;
  readonly isLost?: boolean;
  readonly isDoubled?: boolean;
  /** How many reads a split message arrived in, and their bytes. */
  readonly reads?: number;
  readonly pieces?: string;
  /** How many rows before this one the page leaves out. */
  readonly skipped?: number;
}

/** A machine from some moment on. States and transitions are indices into its outline. */
export interface Configuration {
  readonly states: readonly number[];
  /** The last transitions that led to a state, and the last since then that did not. */
  readonly moved: readonly number[];
  readonly stayed: readonly number[];
  readonly hasEnded?: boolean;
}

export interface ActorData {
  readonly host: string;
  readonly name: string;
  /** For a server's session, the member that it serves. */
  readonly client?: string;
  /** Which of the page's statecharts is its own. */
  readonly chart: number;
  /** When it changed, and for each time an index into `configurations`. */
  readonly times: readonly number[];
  readonly changes: readonly number[];
}

export interface RunData<P = Piece> {
  readonly endMs: number;
  /** Virtual seconds a real second. */
  readonly pace: number;
  readonly members: readonly { readonly name: string; readonly isBot: boolean }[];
  /** The members that each frame has a scene for, after everybody's. */
  readonly views: readonly string[];
  readonly frames: readonly Frame<P>[];
  readonly events: readonly EventData[];
  readonly steps: readonly Step[];
  readonly actors: readonly ActorData[];
  readonly configurations: readonly Configuration[];
  /** A recording has no actors. */
  readonly isRecording: boolean;
}
