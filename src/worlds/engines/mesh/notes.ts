import type { Route } from './codec.js';

export interface Changes {
  readonly changed: readonly Route[];
  readonly lost: readonly string[];
}

/** What a node knows and the traffic does not show. */
export type Note =
  | { readonly type: 'identity'; readonly id: string }
  | ({ readonly type: 'routes' } & Changes)
  /** Its user named one more neighbour. */
  | { readonly type: 'joined'; readonly peer: string }
  | { readonly type: 'left' }
  | Posted
  | { readonly type: 'progress'; readonly serial: number; readonly share: number }
  | Settled
  | Received;

export interface Posted {
  readonly type: 'posted';
  readonly serial: number;
  readonly to: string;
  readonly kind: 'text' | 'file';
  /** The text, or the file's name. */
  readonly text: string;
  readonly sha256: string;
  /** The first bytes of the content. */
  readonly head: Buffer;
}

export interface Settled {
  readonly type: 'settled';
  readonly serial: number;
  /** Without one, the post was acknowledged. */
  readonly failure?: string;
}

export function settled(serial: number, failure?: string): Settled {
  return { type: 'settled', serial, ...(failure && { failure }) };
}

export interface Received {
  readonly type: 'received';
  readonly from: string;
  readonly kind: 'text' | 'file';
  /** The text, or the name under which the file was stored. */
  readonly text: string;
}
