import { format, messageOf, type Message } from '../../../worlds/crp/codec/index.js';
import type { Settings } from '../../../worlds/crp/settings.js';
import { mostly, times, type DrawInput } from '../../engines/rooms/reckless.js';

export function drawRequests(input: DrawInput<Settings, Message>): Buffer[] {
  const { random, name, others, heard, isFirst } = input;
  const request = (...parts: Parameters<typeof messageOf>): Buffer =>
    format.encode(messageOf(...parts));
  const account = (type: Message['type'], user = name, password = `pw${user}`): Buffer =>
    request(type, { user, password });
  if (isFirst) {
    const user = mostly(random, name, ...others);
    const password = mostly(random, `pw${user}`, 'wrong1');
    return [account('REG'), ...mostly(random, [account('SIGN', user, password)], [])];
  }
  const me =
    heard.findLast(({ type, status }) => type === 'SIGN' && status === 'Successful')?.user ?? name;
  const other = mostly(random, random.pick(others), 'nobody', me);
  const source = mostly(random, me, other, '');
  const known = random.pick([messageOf('TXT'), ...heard.filter(({ session }) => session)]);
  const partner = known.source === me ? known.target : known.source;
  const within = {
    session: mostly(random, known.session, 'S99999'),
    source,
    target: mostly(random, partner, other),
  };
  const lines = (count: number): string => times(count, () => 'la').join('\r\n');
  const body = mostly(random, `a=b \xff ${random.int(1, 999)}`, '', '\r\n', lines(44), lines(45));
  const inviter = heard.findLast(({ type }) => type === 'INVT')?.source ?? other;
  const status = mostly(random, random.pick(['Accepted', 'Accepted', 'Refused']), 'Maybe');
  const id = random.pick(['abcd', 'abcde', 'abcdefghij', 'abcdefghijk', '1abcde', 'ab_de', other]);
  const password = random.pick(['12345', '123456', '1234567890123', '12345678901234', '123 456']);
  if (random.chance(0.003)) return [request('TXT', { ...within, body: 'x'.repeat(33_000) })];
  if (random.chance(0.002)) return times(102, () => account('QUIT', me, 'wrong1'));
  return [
    random.pick([
      request('INVT', { source, target: other, body }),
      request('INVT', { source, target: other }),
      request('RSP', { source: inviter, target: source, status }),
      request('RSP', { source: inviter, target: source, status }),
      ...times(3, () => request('TXT', { ...within, body })),
      request('CLOSE', mostly(random, within, { ...within, source: partner, target: me })),
      // A name of the run keeps the password that its bot will use.
      account('REG', id, id === other ? undefined : password),
      random.pick([
        account('SIGN'),
        account('QUIT', source, random.pick(['wrong1', 'wrong2', `pw${me}`])),
        request('malformed', { body: 'TXT\r\nno pair\r\n' }),
        request('malformed', { body: `reg\r\nUserID=${me}\r\n` }),
        request('malformed', { body: `REG\r\nuserID=${me}\r\nMood=a=b\r\n` }),
      ]),
    ]),
  ];
}
