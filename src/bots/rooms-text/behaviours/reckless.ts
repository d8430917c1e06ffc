import { octets } from '../../../worlds/engines/rooms/codec/text.js';
import { linesOf } from '../../../worlds/rooms-text/codec/files.js';
import { formatFor, malformed, type Message } from '../../../worlds/rooms-text/codec/index.js';
import { PRIVATE_KEY, PUBLIC_KEY } from '../../../worlds/rooms-text/codec/replies.js';
import type { Settings } from '../../../worlds/rooms-text/settings.js';
import { mostly, times, type DrawInput } from '../../engines/rooms/reckless.js';

/** It passes for a public key, and costs the server no primes. */
const ANY_KEY = Buffer.alloc(128, 0xff).toString('base64');

export function drawRequests(input: DrawInput<Settings, Message>): Buffer[] {
  const { random, settings, name, others, heard, isFirst } = input;
  const { encode } = formatFor(settings.framing);
  const lines = (...texts: string[]): Buffer[] =>
    texts.map((text) => encode(malformed(octets(text))));
  const last = (form: string): string =>
    heard.flatMap(({ text }) => new RegExp(`^${form}(.*)`).exec(text)?.[1] ?? []).at(-1) ?? 'KEY';
  const room = mostly(
    random,
    random.pick(['#lobby', '#tea']),
    '',
    '#',
    'tea',
    '#a-b',
    'x#a',
    '#'.padEnd(256, 'o'),
    'éx'.repeat(167),
  );
  const user = mostly(random, random.pick(others), name, 'nobody', '');
  const text = mostly(random, `: é€ ${random.int(1, 999)}`, '', 'x'.repeat(random.int(484, 502)));
  const secret = mostly(random, 'psst', '', 'x'.repeat(86), 'x'.repeat(87));
  const join = (n: number): string => `JOIN #${String(n).padEnd(254, 'o')}`;
  if (isFirst) return lines(...mostly(random, [`NICK ${name}`], [], ['LIST', `NICK ${name}`]));
  if (random.chance(0.02)) return lines(...times(3, join), 'LIST');
  if (random.chance(0.002)) return lines(...times(101, (n) => `JOIN #${n}`));
  if (random.chance(0.01))
    return lines(random.pick(['QUIT', 'QUIT :bye', 'KEYGEN', 'x'.repeat(8200)]));
  if (random.chance(0.0005)) return lines(...times(11, () => 'KEYGEN'));
  if (random.chance(0.07)) {
    // It fits, but may not once the sender's nick is in it.
    const start = random.pick([`SEND ${room} :`, `WHISPER ${user} :`, `FILE ${user} a 0 999 :`]);
    return lines(`JOIN ${room}`, start.padEnd(random.int(504, 510), 'x'));
  }
  if (random.chance(0.05)) {
    const pieces = linesOf(user, {
      name: 'a.bin',
      bytes: random.bytes(random.pick([1, 300, 901])),
    });
    return mostly(random, pieces, pieces.slice(1), pieces.toReversed()).map(encode);
  }
  return lines(
    random.pick([
      ...times(2, () => `JOIN  ${room}`),
      ...times(3, () => `SEND ${room} :${text}`),
      `${random.pick(['LEAVE', 'LIST', 'USERS'])} ${room}`,
      `WHISPER ${user} :${text}`,
      `NICK ${random.pick([name, name, user, `${user}0`, 'a b', 'a_'])}`,
      `SECURE ${user} ${random.pick([last(PUBLIC_KEY), ANY_KEY, ''])} :${secret}`,
      `DECRYPT ${mostly(random, last(PRIVATE_KEY), '')} ${mostly(random, last('SECURE \\S+ :'), '')}`,
      `FILE ${user} ${random.pick(['', 'a :QQ==', 'a 1 1 :QQ==', 'a 0 524289 :QQ==', 'a 0 1 :?'])}`,
      random.pick(['', 'CLEAR', 'DANCE', 'LIST\0', 'LIST a\rb', 'LIST2']),
    ]),
  );
}
