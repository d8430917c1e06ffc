import { formatFor, messageOf, type Message } from '../../worlds/rooms-binary/codec/index.js';
import type { Settings } from '../../worlds/rooms-binary/settings.js';
import { mostly, times, type DrawInput } from '../engines/rooms/reckless.js';

const TYPES = [
  'JOIN',
  'JOIN',
  'LEAVE',
  'CHAT',
  'CHAT',
  'CHAT',
  'LIST_CHANNELS',
  'LIST_USERS',
] as const;

export function drawRequests({
  random,
  settings,
  name,
  others,
}: DrawInput<Settings, Message>): Buffer[] {
  const { encode } = formatFor(settings);
  const user = mostly(random, name, random.pick(others), name.padEnd(16, '\xff'), '');
  const channel = mostly(random, random.pick(['lobby', 'tea']), '', 'nowhere', 'x'.repeat(16));
  const text = mostly(random, `\xff\r\n${random.int(1, 999)}`, '', 'x'.repeat(256));
  const login = encode(
    messageOf('LOGIN', { user, password: mostly(random, `pw${user}`, '', 'wrong') }),
  );
  if (random.chance(0.002)) return times(101, () => login);
  if (random.chance(0.002))
    return times(101, (n) => encode(messageOf('JOIN', { user, channel: `c${n}` })));
  if (random.chance(0.06)) return [login];
  const frame = encode(
    messageOf(random.pick(TYPES), { user, channel, text, key: random.int(0, 255) }),
  );
  return [mostly(random, frame, Buffer.from(frame).fill(random.pick([0, 8, 255]), 0, 1))];
}
