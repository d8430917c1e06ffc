import { map, mergeMap, type OperatorFunction } from 'rxjs';
import type { Dissector } from '../../world.js';
import type { Settings } from '../settings.js';
import { crc32c } from './checksums.js';
import type { Message } from './index.js';
import { keysIn } from './keys.js';
import { ENCRYPTION, FLAG_CRC32C, isControl, Unpacker } from './tcp/index.js';
import { Association, decodeDatagram, keyWith } from './udp/index.js';

export function dissect(settings: Settings): Dissector<Message> {
  return settings.transport === 'tcp' ? dissectTcp() : dissectUdp(keysIn(settings.key));
}

/** After the Nonces of an encrypted connection, an observer sees only lengths. */
function dissectTcp(): Dissector<Message> {
  const [fromClient, fromServer] = [new Unpacker(), new Unpacker()];
  let encrypted = false;
  const follow = (unpacker: Unpacker): OperatorFunction<Buffer, Message> =>
    mergeMap(function* (chunk): Generator<Message, void, void> {
      if (encrypted) return yield { type: 'sealed', length: chunk.length };
      unpacker.push(chunk);
      for (let packet; !encrypted && (packet = unpacker.next());) {
        yield isControl(packet) ? packet : { type: 'rpc', messages: [packet] };
        if (unpacker !== fromServer) continue;
        if (packet.type === 'nonce') encrypted = packet.encryption === ENCRYPTION.aes;
        if (packet.type === 'handshake' && packet.flags & FLAG_CRC32C) {
          fromClient.checksum = fromServer.checksum = crc32c;
        }
      }
    });
  return { toServer: follow(fromClient), toClient: follow(fromServer) };
}

/** The server's first datagram names both processes, which with the key gives both ciphers. */
function dissectUdp(keys: readonly Buffer[]): Dissector<Message> {
  let atServer: Association | undefined;
  let atClient: Association | undefined;
  return {
    toServer: map((bytes) => decodeDatagram(bytes, keys, atServer)),
    toClient: map((bytes) => {
      const heard = decodeDatagram(bytes, keys, atClient);
      if (heard.type !== 'datagram' || 'hash' in heard.route || heard.notice) return heard;
      const { local, remote, generation } = heard.route;
      const key = keyWith(keys, heard.keyId);
      atServer = key && new Association(key, local, remote, generation);
      atClient = key && new Association(key, remote, local, generation);
      return heard;
    }),
  };
}
