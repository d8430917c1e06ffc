import {
  format,
  fromUser,
  KINDS,
  RMS,
  type Kind,
  type Message,
} from '../../worlds/rooms-json/codec/index.js';
import type { Settings } from '../../worlds/rooms-json/settings.js';
import { mostly, times, type DrawInput } from '../engines/rooms/reckless.js';

const ABOUT_A_ROOM = ['create', 'join', 'join', 'leave', 'listMembers'] as const;

export function drawRequests({
  random,
  name,
  others,
  isFirst,
}: DrawInput<Settings, Message>): Buffer[] {
  const request = (kind: Kind, text = '', user = name): Buffer =>
    format.encode(fromUser(kind, user, text));
  if (isFirst) {
    const user = mostly(
      random,
      name,
      `${name}\0`,
      'SERVER',
      '',
      'a b',
      'a#',
      name.padEnd(31, 'x'),
      name.padEnd(32, 'x'),
    );
    return [request(random.chance(0.6) ? 'connect' : random.pick(KINDS), '', user)];
  }
  const room = mostly(
    random,
    random.pick(['lobby', 'tea', '"č{']),
    '',
    'a b',
    'RMS',
    '😀'.repeat(64),
    'x'.repeat(65),
  );
  const rooms = random.pick([room, room, `mars#${room}`, `${room}#robots#nowhere`]);
  const text = mostly(
    random,
    `}"\\${RMS} ${random.int(1, 999)}`,
    '',
    'x'.repeat(1024),
    'x'.repeat(1025),
    'é'.repeat(1024),
  );
  const to = mostly(random, random.pick(others), name, 'nobody', '', `${name}#nobody`);
  const user = mostly(random, name, 'somebody');
  if (random.chance(0.01))
    return [...times(32, (n) => request('create', `${n}"`.padEnd(64, '.'))), request('listRooms')];
  if (random.chance(0.002)) return times(101, (n) => request('create', `${name}-${n}`));
  if (random.chance(0.003)) return [request('send', 'x'.repeat(8192))];
  if (random.chance(0.01)) return [request('disconnect')];
  const junk = [
    'junk',
    '{"status":3,"username":"a"}',
    '{"status":"2","username":"a"}',
    `{"status":${2 ** 31 + 2},"username":"a"}`,
    `{"status":512,"username":"${name}"}`,
    ` \n{"username":"${name}","more":{},"status":2}`,
    '{"status":2,"username":"\xff"}',
  ];
  return [
    random.pick([
      ...times(3, () => request(random.pick(ABOUT_A_ROOM), room)),
      ...times(2, () => request('send', mostly(random, rooms + RMS + text, rooms), user)),
      request('private', to + RMS + text, user),
      request('listRooms'),
      Buffer.from(random.pick(junk), 'latin1'),
    ]),
  ];
}
