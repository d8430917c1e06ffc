import type { Command } from './codec.js';

export type Result =
  /** The file is stored, and a sender has heard so. */
  | 'done'
  /** Every byte was acknowledged, but no FIN was answered. */
  | 'unconfirmed'
  /** The server had no room for the connection, or the receiver none for the file. */
  | 'refused'
  | 'failed';

/** How one end of a transfer ended. */
export interface Ending {
  readonly result: Result;
  readonly text: string;
  /** The name under which a receiver stored the file. */
  readonly file?: string;
}

export type Note =
  /** The probe keeps to the choices and limits on the world's page, beyond the spec. */
  | { readonly type: 'promise' }
  /** What a sender was given to send. */
  | { readonly type: 'offer'; readonly id: number; readonly size: number; readonly sha256: string }
  /** A connection that was never opened has the id 0. */
  | ({ readonly type: 'ending'; readonly id: number; readonly command: Command } & Ending);

export function succeeded({ result }: Ending): boolean {
  return result === 'done' || result === 'unconfirmed';
}
