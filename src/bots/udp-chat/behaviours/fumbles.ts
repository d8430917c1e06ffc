import type { Random } from '../../../actors/random.js';
import {
  decode,
  encode,
  HEADER_BYTES,
  numbered,
  SEQUENCE_SPACE,
  type Content,
} from '../../../worlds/udp-chat/codec/index.js';
import { isPush } from '../../../worlds/udp-chat/rules.js';
import { spoiled, type Fumbles } from '../../engines/fumbler.js';

const NAMES = ['Lucy', 'Sheng', 'Bob', 'é'.repeat(20), 'n'.repeat(21), 'a,b', ' pad', ''];
/** Mostly the next number. Some repeat or go back, and some leap so that the numbers wrap. */
const STEPS = [1, 1, 1, 1, 1, 1, 1, 1, 0, -1, 512, 300];

function request(random: Random, count: number): Content {
  const [isPrivate, isDirect] = [random.chance(0.5), random.chance(0.5)];
  const text = `fumble ${count}`.padEnd(random.pick([0, 0, 0, 1015, 1016]), '.');
  return random.pick<Content>([
    { type: 'connect', text: random.pick(NAMES) },
    { type: 'connect', text: random.pick(NAMES) },
    { type: random.chance(0.3) ? 'disconnect' : 'listRequest' },
    { type: random.pick(['refuse', 'quit', 'close']) },
    { type: 'accept' },
    { type: 'invite', text: random.pick(['', 'Lucy', 'Sheng, Bob', 'Bob']) },
    { type: 'invite', text: random.pick(['', 'Lucy', 'Sheng']) },
    { type: 'chooseMode', isDirect },
    { type: 'chooseMode', text: isDirect ? 'decentralise' : '' },
    { type: 'message', isPrivate, text },
    { type: 'message', isPrivate, text },
  ]);
}

export function fumbles(random: Random): Fumbles {
  let [sequence, count] = [0, 0];
  return {
    next() {
      sequence = (sequence + random.pick(STEPS) + SEQUENCE_SPACE) % SEQUENCE_SPACE;
      return spoiled(encode(numbered(request(random, ++count), sequence)), HEADER_BYTES, random);
    },
    answer(bytes) {
      const message = decode(bytes);
      if (message.type === 'malformed' || !isPush(message) || random.chance(0.1)) return undefined;
      return encode(numbered({ type: 'ack' }, message.sequence));
    },
  };
}
