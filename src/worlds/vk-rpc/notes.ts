import type { Outcome } from './codec/rpc/index.js';

/** How a server was done with a request. A dropped one lost its connection. */
type Settlement = 'answered' | 'failed' | 'cancelled' | 'dropped';

/** What happens at the two ends of the RPC layer, whichever transport lies between them. */
export type Note =
  | {
      readonly type: 'asked';
      readonly queryId: bigint;
      readonly body: Buffer;
      readonly timeoutMs: number;
    }
  | { readonly type: 'ended'; readonly queryId: bigint; readonly outcome: Outcome }
  | { readonly type: 'took'; readonly peer: string; readonly queryId: bigint }
  | {
      readonly type: 'settled';
      readonly peer: string;
      readonly queryId: bigint;
      readonly how: Settlement;
    }
  /** A UDP connection ended, which no datagram need show. */
  | { readonly type: 'parted'; readonly link: string; readonly generation: number }
  /** A server began its graceful shutdown. */
  | { readonly type: 'leaving' };
