import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameError } from '../../../src/actors/framing.js';
import { clientCodec, parseCommand, serverCodec } from '../../../src/worlds/labyrinth/codec.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';

const bare = (...types) => fc.constantFrom(...types.map((type) => ({ type })));
const tagged = (types, fields) => fc.record({ type: fc.constantFrom(...types), ...fields });
const text = fc.stringMatching(/^[\wé!]([\w é!]{0,20}[\wé!])?$/);
const rows = fc.constantFrom(3, 5, 7).chain((side) => {
  const row = fc.stringMatching(new RegExp(`^[X#.EGHSALP]{${side}}$`));
  return fc.array(row, { minLength: side, maxLength: side });
});
const small = fc.integer({ min: -99, max: 99 });
const command = fc.oneof(
  bare('look', 'pickUp', 'endTurn'),
  tagged(['move', 'attack'], { direction: fc.constantFrom(...'NESW') }),
  tagged(['hello'], { name: text }),
  tagged(['shout'], { text }),
);
const reply = fc.oneof(
  bare('succeed', 'startTurn', 'endOfTurn', 'change', 'win', 'lose'),
  tagged(['helloReply', 'from'], { name: text }),
  tagged(['fail', 'message'], { text }),
  tagged(['hitMod', 'treasureMod'], { by: small }),
  tagged(['goal'], { gold: fc.nat(999) }),
  tagged(['lookReply'], { rows }),
  tagged(['renderHint'], { hints: fc.array(fc.record({ x: small, y: small, text })) }),
);

const roundTrip = (message, from, to) =>
  fc.assert(
    fc.property(fc.array(message), cuts, (messages, lengths) => {
      const bytes = Buffer.concat(messages.map((each) => from.encode(each)));
      expect(decodeAll(to.decode, pieces(bytes, lengths))).toEqual(messages);
    }),
  );

test('commands survive any split', () => roundTrip(command, clientCodec, serverCodec('original')));

test.each(['original', 'later'])('replies in the %s dialect survive any split', (dialect) =>
  roundTrip(reply, serverCodec(dialect), clientCodec),
);

test('random bytes and stray words never throw', () => {
  const word = fc.constantFrom('LOOKREPLY', 'RENDERHINT ', 'MOVE ', 'GOAL ', '2', '\n', '\r', '#');
  const part = fc.oneof(word.map(Buffer.from), fc.uint8Array({ maxLength: 8 }));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 60, size: 'max' }), cuts, (parts, lengths) => {
      const bytes = Buffer.concat(parts);
      for (const { decode } of [clientCodec, serverCodec('original')]) {
        expect(decodeAll(decode, pieces(bytes, lengths))).toEqual(decodeAll(decode, [bytes]));
      }
    }),
  );
});

test('a client reads CR LF, the later words, and messages that it does not know', () => {
  const bytes = 'GOLD 2\r\nLOOKREPLY\r\n#.#\r\n.G.\r\n###\r\n\r\nAP 5\r\nSUCCESS\r\nFAIL\r\n';
  expect(decodeAll(clientCodec.decode, [Buffer.from(bytes)])).toEqual([
    { type: 'goal', gold: 2 },
    { type: 'lookReply', rows: ['#.#', '.G.', '###'] },
    { type: 'unknown', text: 'AP 5' },
    { type: 'succeed' },
    { type: 'fail', text: '' },
  ]);
});

test('a client does not wait for endless hints', () => {
  const bytes = Buffer.from(`RENDERHINT 999999999\n${'0 0 a\n'.repeat(12_000)}`);
  expect(() => decodeAll(clientCodec.decode, [bytes])).toThrow(FrameError);
});

test('a shout cannot smuggle in a line of its own', () => {
  expect(parseCommand('SHOUT a\rWIN\x1b[2J')).toEqual({ type: 'shout', text: 'a WIN [2J' });
});
