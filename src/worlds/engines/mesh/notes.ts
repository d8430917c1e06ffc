import type { BinaryFile } from '../../settings.js';
import type { Route } from './codec.js';

export interface Changes {
  readonly changed: readonly Route[];
  readonly lost: readonly string[];
}

/** What a node knows and the traffic does not show. */
export type Note =
  /** `revision` says which choices of its world's page it keeps. The first release did not say. */
  | { readonly type: 'identity'; readonly id: string; readonly revision?: number }
  | ({ readonly type: 'routes' } & Changes)
  /** Its user named one more neighbour. */
  | { readonly type: 'joined'; readonly peer: string }
  | { readonly type: 'left' }
  | Posted
  | { readonly type: 'progress'; readonly serial: number; readonly share: number }
  | Settled
  | Received;

/** What one user sends to another. */
export interface Content {
  readonly kind: 'text' | 'file';
  /** The text, or the file's name. */
  readonly text: string;
  readonly bytes: Buffer;
}

export function textContent(text: string): Content {
  return { kind: 'text', text, bytes: Buffer.from(text) };
}

export function fileContent({ name, bytes }: BinaryFile): Content {
  return { kind: 'file', text: name, bytes };
}

export interface Post extends Content {
  readonly serial: number;
  readonly to: string;
}

export interface Posted extends Omit<Post, 'bytes'> {
  readonly type: 'posted';
  readonly sha256: string;
  /** The first bytes of the content. */
  readonly head: Buffer;
}

/** Without a `failure`, the post was acknowledged. */
export interface Settled {
  readonly type: 'settled';
  readonly serial: number;
  readonly failure?: string;
}

/** A file's `text` is the name under which it was stored. */
export interface Received extends Omit<Content, 'bytes'> {
  readonly type: 'received';
  readonly from: string;
}
