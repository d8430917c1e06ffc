/** The error codes that this world gives, with VK's numbers. */
export const ERROR = {
  syntax: -1000,
  header: -1002,
  wrongQueryId: -1003,
  unknownFunction: -2000,
  wrongActor: -2002,
  tooLong: -2003,
  shuttingDown: -2014,
  timeout: -3000,
  /** A proxy lost its connection to the actor. */
  noConnection: -3002,
  tooMany: -3029,
  serverTimeout: -4000,
  badResult: -4101,
  /** The client lost its own connection, so the request may or may not have run. */
  lost: -4104,
} as const;

/** The spec's limit on a TCP packet, which stands for the size of any message. */
export const MAX_MESSAGE_BYTES = 2 ** 24 - 1;
/** A server's choice for a request with no time-out, or a longer one. */
export const MAX_TIMEOUT_MS = 300_000;

/** A request's Extra without its time-out: the other fields are kept as they came. */
export interface RequestExtra {
  readonly flags: number;
  readonly beforeTimeout: Buffer;
  readonly afterTimeout: Buffer;
}

export interface ResultExtra {
  readonly flags: number;
  readonly fields: Buffer;
}

export interface Request {
  readonly actorId?: bigint;
  readonly timeoutMs?: number;
  readonly extra?: RequestExtra;
  readonly tl2?: boolean;
  readonly body: Buffer;
}

export interface Success {
  readonly type: 'result';
  readonly extra?: ResultExtra;
  readonly tl2?: boolean;
  readonly body: Buffer;
}

export interface Failure {
  readonly type: 'error';
  readonly extra?: ResultExtra;
  readonly code: number;
  readonly text: string;
}

export type Answer = Success | Failure;
export type Outcome = Answer | { readonly type: 'cancelled' };

export interface Invoke {
  readonly type: 'invoke';
  readonly queryId: bigint;
  readonly request: Request;
}

export type RpcMessage =
  | Invoke
  | { readonly type: 'answer'; readonly queryId: bigint; readonly answer: Answer }
  | { readonly type: 'cancel'; readonly queryId: bigint }
  | { readonly type: 'serverWantsFin' }
  | { readonly type: 'clientWantsFin' }
  /** A request whose headers break a rule. It can still be answered. */
  | { readonly type: 'badInvoke'; readonly queryId: bigint; readonly rule: string }
  | { readonly type: 'malformed'; readonly rule: string }
  /** A type that RPC does not use. It is ignored. */
  | { readonly type: 'other'; readonly tag: number; readonly body: Buffer };

/** Messages in a row, from one read or for one write. A transport only carries them. */
export interface Batch {
  readonly type: 'rpc';
  readonly messages: readonly RpcMessage[];
}

export function failure(code: number, text: string): Failure {
  return { type: 'error', code, text };
}

export function refusal({ queryId }: { queryId: bigint }, code: number, text: string): RpcMessage {
  return { type: 'answer', queryId, answer: failure(code, text) };
}
