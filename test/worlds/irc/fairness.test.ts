import { expect, test } from 'vitest';
import { sleep } from '../../../src/worlds/checking/script.js';
import { History } from '../../../src/worlds/irc/server/history.js';
import { dialogue } from './dialogue.js';

const CHANNELS = Array.from({ length: 10 }, (_, n) => `#${n}`).join(',');
const FLOOD = `PRIVMSG ${CHANNELS} :${'x'.repeat(440)}`;

test(
  '317 has the seconds idle and the time of signing on',
  dialogue(function* ({ user }) {
    const ann = yield* user('ann');
    yield* sleep(60_000);
    yield* user('bob');
    yield* sleep(5000);
    const rows = (yield* ann.say('WHOIS ann,bob')).filter((line) => line.includes(' 317 '));
    const [first, second] = rows.map((line) =>
      /(\d+) (\d{10}) :seconds idle, signon time$/.exec(line).slice(1),
    );
    expect([first[0], second[0], second[1] - first[1]]).toEqual(['65', '5', 60]);
  }),
);

test(
  'a flooder waits for a reader that pauses, and others do not',
  dialogue(
    function* ({ user }) {
      const [slow, loud] = [yield* user('slow', `JOIN ${CHANNELS}`), yield* user('loud')];
      const calm = yield* user('calm');
      slow.connection.socket.pause();
      yield* loud.say(...Array(100).fill(FLOOD));
      expect(yield* calm.say('PRIVMSG slow :hi', 'PING x')).toEqual([':s.t PONG s.t :x']);
      yield* sleep(20_000);
      slow.connection.socket.resume();
      yield* sleep(1000);
      expect(yield* slow.say()).toHaveLength(1001);
    },
    { sendQueue: 300_000 },
  ),
);

test('a user who keeps changing nicknames pushes only its own out of the history', () => {
  const history = new History();
  const user = (nick) => ({ nick, host: '127.0.0.1', server: { name: 's.t' } });
  const shifter = user('');
  history.add(user('ann'), 0);
  for (let n = 0; n < 6000; n++) history.add({ ...shifter, nick: `n${n}` }, 0, shifter);
  const found = ['ann', 'n1000', 'n1001', 'n5999'].map((nick) => history.of(nick).length);
  expect(found).toEqual([1, 0, 1, 1]);
});
