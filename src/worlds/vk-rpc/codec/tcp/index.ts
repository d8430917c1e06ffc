import { Observable } from 'rxjs';
import type { Codec } from '../../../../actors/link.js';
import type { RpcMessage } from '../rpc/messages.js';
import type { Packer, Unpacker } from './framing.js';
import { isControl, type Control } from './packets.js';

/** RPC messages in a row, from one read or for one write. The transport only carries them. */
export interface Batch {
  readonly type: 'rpc';
  readonly messages: readonly RpcMessage[];
}

/** A read ended inside a packet of this length. It is told once for each packet. */
export interface Begun {
  readonly type: 'begun';
  readonly length: number;
}

export type TcpSent = Control | Batch;
export type TcpHeard = TcpSent | Begun;

/** Each control packet is delivered before the next is read, since it may change the cipher. */
export function tcpCodec(packer: Packer, unpacker: Unpacker): Codec<TcpHeard, TcpSent> {
  return {
    encode: (sent) => packer.pack(sent.type === 'rpc' ? sent.messages : [sent]),
    decode: (chunk$) =>
      new Observable((subscriber) => {
        let messages: RpcMessage[] = [];
        let told = false;
        const deliver = (): void => {
          if (messages.length > 0) subscriber.next({ type: 'rpc', messages });
          messages = [];
        };
        const drain = (): void => {
          for (let packet; !subscriber.closed && (packet = unpacker.next()); told = false) {
            if (isControl(packet)) {
              deliver();
              subscriber.next(packet);
            } else messages.push(packet);
          }
          deliver();
          const length = unpacker.awaitedBytes;
          if (length > 0 && !told) subscriber.next({ type: 'begun', length });
          told = length > 0;
        };
        return chunk$.subscribe({
          next: (chunk) => {
            try {
              unpacker.push(chunk);
              drain();
            } catch (error) {
              deliver();
              subscriber.error(error);
            }
          },
          error: (error: unknown) => subscriber.error(error),
          complete: () => subscriber.complete(),
        });
      }),
  };
}
