import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/mars-udp/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { decode, encode } from '../../../src/worlds/mars-udp/codec.js';
import { meaningOf, NOTHING_YET, reassemble, wrap } from '../../../src/worlds/mars-udp/rules.js';
import { MAX_HALF_OPEN } from '../../../src/worlds/mars-udp/server/index.js';
import { converse } from '../../support/runs.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const photo = (bytes) => ({ photo: { name: 'p', base64: bytes.toString('base64') } });

/** A client that speaks in hex, and knows its connection's id as `ID`. */
function* client(context, command) {
  const port = yield* context.openPort();
  port.send(hex(`00000000 0000 0000 04 ${command}`));
  const syn = (yield* port.read('a SYN', (bytes) => bytes[8] === 4 && bytes.length > 9)).toString(
    'hex',
  );
  expect(syn).toMatch(new RegExp(`^(?!0{8}).{8}0000000004${command}$`));
  const id = syn.slice(0, 8);
  const bytesOf = (text) => hex(text.replace('ID', id));
  return {
    id,
    say: (text) => port.send(bytesOf(text)),
    *hear(text, timeoutMs = 3000) {
      yield* port.read(text, (bytes) => bytes.equals(bytesOf(text)), timeoutMs);
    },
    *drain(ms) {
      yield* sleep(ms);
      const all = [];
      for (let bytes; (bytes = yield* port.tryRead(undefined, 0));) all.push(decode(bytes));
      return all;
    },
  };
}

test('an upload, byte for byte, with a repeated FIN', () =>
  converse(worldModule, function* (context) {
    const earth = yield* client(context, '02');
    earth.say('ID 0000 0000 00 aabbcc');
    yield* earth.hear('ID 0000 0003 00');
    for (let copies = 0; copies < 2; copies++) {
      earth.say('ID 0003 0000 02');
      yield* earth.hear('ID 0000 0003 02');
    }
  }));

test('a download, byte for byte, after which the id is unknown', () =>
  converse(
    worldModule,
    function* (context) {
      const earth = yield* client(context, '01');
      yield* earth.hear('ID 0000 0000 00 aabbcc');
      earth.say('ID 0000 0003 00');
      yield* earth.hear('ID 0003 0000 02');
      earth.say('ID 0000 0003 02');
      expect(yield* earth.drain(500)).toEqual([]);
      earth.say('ID 0000 0003 00');
      yield* earth.hear('ID 0000 0000 01');
    },
    photo(hex('aabbcc')),
  ));

// The course's client resets a connection on which a SYN comes twice.
test('an upload that never starts gets one SYN, and an RST after two seconds', () =>
  converse(worldModule, function* (context) {
    const earth = yield* client(context, '02');
    expect(yield* earth.drain(1990)).toEqual([]);
    yield* earth.hear('ID 0000 0000 01', 20);
  }));

test('a packet that is never acknowledged is sent 20 times, and then an RST', () =>
  converse(
    worldModule,
    function* (context) {
      const earth = yield* client(context, '01');
      yield* earth.drain(50);
      const types = (yield* earth.drain(5000)).map(({ type }) => type);
      expect(types).toEqual([...Array(19).fill('data'), 'rst']);
    },
    photo(hex('aa')),
  ));

test.each([
  ['a FIN before the last byte', '02', 'ID 0100 0000 02'],
  ['256 bytes of data', '02', `ID 0000 0000 00 ${'00'.repeat(256)}`],
  ['an unknown flag', '02', 'ID 0000 0000 08'],
  ['a SYN with an id', '02', 'ID 0000 0000 04 02'],
  ['data for the sender', '01', 'ID 0000 0000 00 aa'],
  ['a FIN from the receiver first', '01', 'ID 0000 0000 02'],
  ['an ack one byte past the window', '01', 'ID 0000 07f9 00'],
  ['ack 65000 when 2,040 bytes were sent', '01', 'ID 0000 fde8 00'],
])('%s gets an RST, and ends the connection', (_, command, packet) =>
  converse(worldModule, function* (context) {
    const earth = yield* client(context, command);
    earth.say(packet);
    yield* earth.hear('ID 0000 0000 01', 50);
    expect(yield* earth.drain(500)).toEqual([]);
  }),
);

test.each([
  ['a FIN with data', 'ID 0003 0000 02 aa'],
  ['a FIN with a higher seq', 'ID 0004 0000 02'],
  ['a FIN with an ack for data', 'ID 0003 0001 02'],
  ['an ack for data', 'ID 0003 0001 00'],
  ['data with an ack for data', 'ID 0000 0001 00 aabbcc'],
  ['two flags', 'ID 0003 0000 03'],
])('after the closing FINs, %s gets an RST', (_, packet) =>
  converse(worldModule, function* (context) {
    const earth = yield* client(context, '02');
    earth.say('ID 0000 0000 00 aabbcc');
    yield* earth.hear('ID 0000 0003 00');
    earth.say('ID 0003 0000 02');
    yield* earth.hear('ID 0000 0003 02');
    earth.say('ID 0000 0000 00 aabbcc');
    expect(yield* earth.drain(50)).toEqual([]);
    earth.say(packet);
    yield* earth.hear('ID 0000 0000 01', 50);
  }),
);

test('after the probe’s FIN a late ack is harmless, and one that was never valid gets an RST', () =>
  converse(
    worldModule,
    function* (context) {
      const earth = yield* client(context, '01');
      for (const ack of ['0064', '07f8', '0bb8', '0000', '00ff', '0064']) {
        earth.say(`ID 0000 ${ack} 00`);
        expect((yield* earth.drain(10)).map(({ type }) => type)).not.toContain('rst');
      }
      yield* earth.hear('ID 0bb8 0000 02');
      earth.say('ID 0000 0065 00');
      yield* earth.hear('ID 0000 0000 01', 10);
    },
    photo(Buffer.alloc(3000)),
  ));

test('a short datagram and an RST get no answer, and a stranger cannot end a connection', () =>
  converse(worldModule, function* (context) {
    const earth = yield* client(context, '02');
    const stranger = yield* context.openPort();
    stranger.send(hex(`${earth.id} 0000 0000`));
    stranger.send(hex(`${earth.id} 0000 0000 01`));
    expect(yield* stranger.tryRead(undefined, 50)).toBeUndefined();
    earth.say('ID 0000 0000 00 aa');
    yield* earth.hear('ID 0000 0001 00');
  }));

test('a sender that only repeats itself is reset after five seconds, unlike a slow one', () =>
  converse(worldModule, function* (context) {
    const earth = yield* client(context, '02');
    for (const seq of ['0000', '0001', '0002', '0002']) {
      earth.say(`ID ${seq} 0000 00 aa`);
      expect((yield* earth.drain(2000)).map(({ type }) => type)).toEqual(['ack', 'ack']);
    }
    yield* earth.hear('ID 0000 0000 01', 1100);
  }));

test('half-open connections are bounded, leave room for others, and their slots come back', () =>
  converse(worldModule, function* (context) {
    const port = yield* context.openPort();
    for (let n = 0; n <= MAX_HALF_OPEN; n++) port.send(hex('00000000 0000 0000 04 02'));
    yield* port.read('a refusal', (bytes) => bytes.equals(hex('00000000 0000 0000 01')), 50);
    yield* client(context, '02');
    yield* sleep(2100);
    port.send(hex('00000000 0000 0000 04 01'));
    yield* port.read('a SYN', (bytes) => bytes.subarray(8).equals(hex('04 01')), 50);
  }));

test('random bytes never throw, and what is valid encodes to the same bytes', () => {
  const byte = fc.oneof(fc.nat(4), fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 12, size: 'max' }), (values) => {
      const message = decode(Buffer.from(values));
      if (message.type === 'invalid') return;
      expect([...encode(message)]).toEqual(message.type === 'rst' ? values.slice(0, 9) : values);
    }),
  );
});

test('an ack of any age is never taken for progress or for a breach', () => {
  fc.assert(
    fc.property(fc.nat(50_000), fc.integer({ min: 1, max: 2000 }), (place, age) => {
      const acked = 255 * (place + age);
      expect(meaningOf(wrap(255 * place), acked, acked + 2040)).toBe('stale');
    }),
  );
  expect(meaningOf(wrap(255), 255 * 257, 255 * 265)).toBe('stale');
  expect(meaningOf(254, 255 * 257, 255 * 265)).toBe('progress');
});

test('a packet that comes a whole wrap late is not taken into the window', () => {
  const held = { ...NOTHING_YET, received: 255 * 257 };
  expect(reassemble(held, 0, Buffer.alloc(255)).reassembly).toBe(held);
  expect(reassemble(held, 65_535, Buffer.alloc(255)).ready).toHaveLength(1);
});
