import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/mars/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { encodeUplink, REPLIES, roverCodec, serverCodec } from '../../../src/worlds/mars/codec.js';
import { SessionModel } from '../../../src/worlds/mars/invariants/model.js';
import { checksumOf, NO_CREDENTIALS, withPassword } from '../../../src/worlds/mars/rules.js';
import { converse } from '../../support/runs.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const LOGIN = 'Robot Emil cislo 33\r\n1645\r\n';
const FOTO = 'FOTO 8 ABCDEFGH\x00\x00\x02\x24';

/** The codes of all that the satellite says to these reads, and `close` if it then hangs up. */
async function codesFor(chunks, settings) {
  let codes;
  const script = function* (context) {
    const connection = yield* context.connect();
    for (const chunk of chunks) connection.send(chunk);
    yield* sleep(1000);
    codes = [
      ...connection.unread.toString().match(/\d+/g),
      ...(connection.isOpen ? [] : ['close']),
    ].join(' ');
  };
  await converse(worldModule, script, settings);
  return codes;
}

test('the dialogue of the spec, byte for byte', () =>
  converse(worldModule, function* (context) {
    const connection = yield* context.connect();
    for (const [sent, reply] of [
      ['', '200 LOGIN\r\n'],
      ['Robot Karel\r\n', '201 PASSWORD\r\n'],
      ['1045\r\n', '202 OK\r\n'],
      ['INFO 2014-02-19 03:34\r\n', '202 OK\r\n'],
      [FOTO, '202 OK\r\n'],
      ['FOTO 2 XYabcd', '300 BAD CHECKSUM\r\n'],
      ['INFOblablabla', '501 SYNTAX ERROR\r\n'],
    ]) {
      connection.send(sent);
      yield* connection.expect(reply);
    }
    yield* connection.expectClose();
  }));

test.each([
  ['Emil\r\n', '200 201'],
  ['Emil\r\n391\r\n', '200 201 500 close'],
  ['Robot345\r\n674 \r\n', '200 201 500 close'],
  [`Robot345\r\n${'0'.repeat(1000)}674\r\n`, '200 201 202'],
  [`${LOGIN}FOTO 0`, '200 201 202'],
  [`${LOGIN}FOTO 001 a\0\0\0a`, '200 201 202 202'],
  [`${LOGIN}FOTO 00 `, '200 201 202 501 close'],
  [`${LOGIN}FOTO ${'9'.repeat(1000)} abc`, '200 201 202'],
])('%j gets %s', async (sent, codes) => {
  expect(await codesFor([sent])).toBe(codes);
});

test('with no room left, the satellite hangs up without a 202', async () => {
  expect(await codesFor([LOGIN, FOTO, FOTO], { storeLimit: 5000 })).toBe('200 201 202 202 close');
  expect(await codesFor([LOGIN, 'INFO a\r\n'], { storeLimit: 0 })).toBe('200 201 202 close');
});

const fragment = fc.constantFrom(FOTO, 'INFO ', 'FOTO ', '1 ', '0', '\r\n', '\r', '\n', '\0', 'I');
const stream = fc.array(fragment, { maxLength: 12 }).map((parts) => bytes(LOGIN + parts.join('')));

test('any stream, however it is split, gets the replies that the model expects', async () => {
  await fc.assert(
    fc.asyncProperty(stream, cuts, async (sent, lengths) => {
      const model = new SessionModel();
      model.robotSent(sent);
      const due = model.due.map(({ reply }) => REPLIES[reply].slice(0, 3));
      const codes = [...due, ...(model.isOver ? ['close'] : [])].join(' ');
      expect(await codesFor(pieces(sent, lengths))).toBe(codes);
    }),
  );
});

test('decoding and encoding give back the bytes, however they are split', () => {
  const sent = bytes(`${LOGIN}INFO a\r\rb\n\r\r\nINFO \r\n${FOTO}FOTO 2 \r\n\r\n\r\n`);
  fc.assert(
    fc.property(cuts, (lengths) => {
      const messages = decodeAll(serverCodec.decode, pieces(sent, lengths));
      expect(Buffer.concat(messages.map(encodeUplink))).toEqual(sent);
    }),
  );
});

test('random bytes never throw', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200 }), cuts, (junk, lengths) => {
      const read = pieces(Buffer.from(junk), lengths);
      expect(decodeAll(serverCodec.decode, [bytes(LOGIN), ...read])[0].type).toBe('name');
      expect(() => decodeAll(roverCodec.decode, read)).not.toThrow();
    }),
  );
});

test('a checksum wraps at 32 bits, and a password of any length does not', () => {
  expect(checksumOf(Buffer.of(255, 3), 2 ** 32 - 1)).toBe(257);
  const parts = ['0'.repeat(400), '0', '42949', '67297'].map(bytes);
  expect(parts.reduce(withPassword, NO_CREDENTIALS).password).toBe(2 ** 32 + 1);
});
