import type { Random } from '../../../actors/random.js';
import { decode, encode, HEADER_BYTES, type Kind } from '../../../worlds/simp/codec.js';
import { spoiled, type Fumbles } from '../../engines/fumbler.js';

const KINDS: readonly Kind[] = [
  'syn',
  'syn',
  'synAck',
  'ack',
  'err',
  'fin',
  'chat',
  'chat',
  'chat',
];

export function fumbles(random: Random): Fumbles {
  let count = 0;
  const packet = (type: Kind, sequence: number): Buffer => {
    const text = type === 'chat' || type === 'err' ? `fumble ${++count}` : '';
    return encode({ type, sequence, user: random.pick(['fumbler', 'alias', '']), text });
  };
  return {
    next: () => spoiled(packet(random.pick(KINDS), random.int(0, 1)), HEADER_BYTES + 1, random),
    answer(bytes) {
      const message = decode(bytes);
      const isDue = message.type === 'chat' && random.chance(0.6);
      return isDue ? packet('ack', message.sequence) : undefined;
    },
  };
}
