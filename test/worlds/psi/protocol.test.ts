import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/psi/index.js';
import { sleep, until } from '../../../src/worlds/checking/script.js';
import { confirmationCode, isHopeless } from '../../../src/worlds/psi/rules/index.js';
import { converse } from '../../support/runs.js';
import { cuts, pieces } from '../../support/streams.js';

const wire = (...texts) => texts.map((text) => `${text}\x07\b`).join('');

/** All that the server says to these reads, up to its close. */
async function repliesTo(chunks) {
  let replies;
  await converse(worldModule, function* (context) {
    const connection = yield* context.connect();
    for (const chunk of chunks) {
      connection.send(chunk);
      yield* sleep(5);
    }
    yield* until(() => !connection.isOpen, 10_000);
    replies = connection.unread.toString('latin1');
  });
  return replies;
}

const TRIP = wire(
  'Oompa Loompa',
  '0',
  'RECHARGING',
  'FULL POWER',
  '8389',
  'OK 0 1',
  'OK 0 0',
  'Haf!',
);
const REPLIES = wire(
  '107 KEY REQUEST',
  '64907',
  '200 OK',
  '103 TURN LEFT',
  '102 MOVE',
  '105 GET MESSAGE',
  '106 LOGOUT',
);

test('the worked hash of the spec', () => {
  expect(confirmationCode('Meow!', 54621)).toBe(36869);
  expect(confirmationCode('Meow!', 45328)).toBe(27576);
});

test('a valid dialogue gets the same replies however its bytes are split or merged', async () => {
  await fc.assert(
    fc.asyncProperty(cuts, async (lengths) => {
      expect(await repliesTo(pieces(Buffer.from(TRIP), lengths))).toBe(REPLIES);
    }),
  );
});

test.each([
  [wire('a', '5'), wire('107 KEY REQUEST', '303 KEY OUT OF RANGE')],
  [wire('a', '-0'), wire('107 KEY REQUEST', '54483')],
  [wire('a', '0', '-1'), wire('107 KEY REQUEST', '54483', '300 LOGIN FAILED')],
  [wire('FULL POWER'), wire('302 LOGIC ERROR')],
  [wire('RECHARGING', 'FULL POWER', 'a'), wire('107 KEY REQUEST')],
  ['x'.repeat(18) + '\x07', ''],
  ['x'.repeat(19), wire('301 SYNTAX ERROR')],
  [wire('a') + '1234', wire('107 KEY REQUEST', '301 SYNTAX ERROR')],
  [wire('a') + 'RECHA', wire('107 KEY REQUEST')],
])('%j gets %j', async (sent, replies) => {
  expect(await repliesTo([sent])).toBe(replies);
});

test('a trailing \\a may yet become a terminator', () => {
  expect(isHopeless('123\x07', 3)).toBe(false);
  expect(isHopeless('123\x07\x07', 3)).toBe(true);
  expect(isHopeless('FULL POWER\x07', 3)).toBe(false);
});

test('a robot that reports any positions at all is answered, until the trip limit', async () => {
  const coordinate = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.integer({ min: -99, max: 999 }));
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(coordinate, coordinate), { maxLength: 60 }),
      async (places) => {
        const away = places.filter(([x, y]) => x || y).map(([x, y]) => `OK ${x} ${y}`);
        const replies = await repliesTo([wire('Oompa Loompa', '0', '8389', ...away)]);
        expect(replies.match(/10[234] /g)).toHaveLength(away.length + 1);
      },
    ),
  );
  await converse(
    worldModule,
    function* (context) {
      const connection = yield* context.connect();
      yield* connection.trickle('slowly', 500);
      yield* connection.expectClose(600);
    },
    { tripLimit: '3s' },
  );
});
