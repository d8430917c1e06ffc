import type { Random } from '../../../actors/random.js';
import {
  decode,
  encode,
  following,
  HEADER_BYTES,
  packet,
  SEQUENCE_SPACE,
  type Kind,
  type Packet,
} from '../../../worlds/udp-p2p/codec/index.js';
import type { Settings } from '../../../worlds/udp-p2p/settings.js';
import { spoiled, type Fumbles } from '../../engines/fumbler.js';

/** Two of these are too long for one text. */
const LARGE = 'x'.repeat(33_000);
const FILE_PACKETS: readonly (readonly [Kind, number])[] = [
  ['file', 1],
  ['file', 1],
  ['file', 3],
  ['lastFile', 1],
  ['lastFile', 2],
  ['lastFile', 2],
  ['lastFile', 3],
];

export function fumbles(random: Random, { checksum }: Settings): Fumbles {
  // The numbers soon wrap.
  let sequence = SEQUENCE_SPACE - 5;
  let isConnected = false;
  const isWordy = random.chance(0.15);
  const numbered = (type: Kind, data = ''): Packet => {
    if (random.chance(0.85)) sequence = following(sequence);
    return packet(type, sequence, 0, Buffer.from(data));
  };
  const next = (): Packet => {
    if (!isConnected) return packet('syn', sequence);
    const draw = random.fraction();
    if (draw < 0.04) return numbered(random.pick(['syn', 'fin', 'synAck', 'err']));
    if (draw < 0.08) return packet('heartbeat', 0);
    if (draw < 0.14) return numbered('fragmentSize', random.pick(['1', '65496', '65497', '64']));
    if (draw < 0.4) return numbered(random.pick(['text', 'lastText']), isWordy ? LARGE : `${draw}`);
    const header = random.pick(['2:a', '2:a', '2:a', '2:a', '2:a', '2:a', '1:../b', '0:c']);
    if (draw < 0.55) return packet('fileHeader', 0, 0, Buffer.from(header));
    const [type, index] = random.pick(FILE_PACKETS);
    return packet(type, index, 0, random.bytes(random.pick([0, 9, 2500])));
  };
  return {
    next: () => spoiled(encode(next(), checksum), HEADER_BYTES, random),
    answer(bytes) {
      const message = decode(bytes, checksum);
      if (message.type === 'fin' || message.type === 'syn') isConnected = false;
      if (message.type !== 'synAck') return undefined;
      isConnected = true;
      return encode(packet('ack', 1, following(message.sequence)), checksum);
    },
  };
}
