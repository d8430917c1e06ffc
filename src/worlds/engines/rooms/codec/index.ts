import { frames, type Measure } from '../../../../actors/framing.js';
import type { Tagged } from '../../../../actors/journal.js';
import type { Codec } from '../../../../actors/link.js';
import type { ChatEvent } from '../notes.js';

/** How messages look as bytes. What fits no rule parses to a `malformed` message. */
export interface Format<M> {
  readonly measure: Measure;
  /** A longer frame ends the connection. */
  readonly limitBytes: number;
  readonly parseRequest: (frame: Buffer) => M;
  readonly parseReply: (frame: Buffer) => M;
  encode(this: void, message: M): Buffer;
}

export function codecOf<M>(format: Format<M>, end: 'server' | 'client'): Codec<M, M> {
  const { measure, limitBytes, encode } = format;
  const parse = end === 'server' ? format.parseRequest : format.parseReply;
  return { decode: frames({ measure, limitBytes, parse }), encode };
}

/**
 * Follows one connection, from either end, and says what its messages mean. Bots, checks,
 * invariants and scenes all understand a protocol through it. Servers never use it.
 */
export interface Interpreter<M> {
  asked(request: M): ChatEvent[];
  answered(reply: M): ChatEvent[];
  /** The request whose answer is not complete yet. */
  readonly pending: M | undefined;
}

export interface Protocol<S, M extends Tagged> {
  format(settings: S): Format<M>;
  interpreter(): Interpreter<M>;
}

/** How one user asks for what protocols with named rooms have in common. */
export interface Requests<M> {
  /** A function, so that a dashboard that shows a machine's context shows no password. */
  readonly hello: () => readonly M[];
  readonly goodbye: readonly M[];
  readonly rooms: M;
  /** Absent where the first to join a room makes it. */
  readonly create?: (room: string) => M;
  readonly join: (room: string) => M;
  readonly leave: (room: string) => M;
  readonly members: (room: string) => M;
  readonly say: (room: string, text: string) => M;
  readonly whisper?: (user: string, text: string) => M;
  readonly encrypt?: (user: string, key: string, text: string) => M;
  /** Present where messages wait until they are fetched. */
  readonly read?: (room: string) => M;
}

export interface RoomProtocol<S, M extends Tagged> extends Protocol<S, M> {
  readonly maxNameLength: number;
  /** The refusal of a name that is somebody else's, where trying another takes a new connection. */
  readonly nameRefusal?: RegExp | 'hang-up';
  /** What the name of every room begins with. */
  readonly roomPrefix: string;
  requests(name: string, password?: string): Requests<M>;
}
