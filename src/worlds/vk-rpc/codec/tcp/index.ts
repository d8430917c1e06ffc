import { mergeMap } from 'rxjs';
import type { Codec } from '../../../../actors/link.js';
import type { Batch, RpcMessage } from '../rpc/index.js';
import type { Packer, Unpacker } from './framing.js';
import { isControl, type Control } from './packets.js';

export * from './derivation.js';
export * from './framing.js';
export * from './packets.js';

export type TcpSent = Control | Batch;
/** `begun`: a read ended inside a packet of this length. It is told once for each packet. */
export type TcpHeard = TcpSent | { readonly type: 'begun'; readonly length: number };

/** Each control packet is delivered before the next is read, since it may change the cipher. */
export function tcpCodec(packer: Packer, unpacker: Unpacker): Codec<TcpHeard, TcpSent> {
  let told = false;
  const messages: RpcMessage[] = [];
  const batch = (): Batch[] => (messages[0] ? [{ type: 'rpc', messages: messages.splice(0) }] : []);
  return {
    encode: (sent) => packer.pack(sent.type === 'rpc' ? sent.messages : [sent]),
    decode: mergeMap(function* (chunk): Generator<TcpHeard> {
      unpacker.push(chunk);
      try {
        for (let packet; (packet = unpacker.next()); told = false) {
          if (isControl(packet)) yield* [...batch(), packet];
          else messages.push(packet);
        }
      } finally {
        // What came before a bad packet is sound.
        yield* batch();
      }
      const length = unpacker.awaitedBytes;
      if (length > 0 && !told) yield { type: 'begun', length };
      told = length > 0;
    }),
  };
}
