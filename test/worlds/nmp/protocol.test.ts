import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/nmp/index.js';
import { join } from '../../../src/worlds/nmp/checks/client.js';
import { codec, encode, isIntact, parse, textOf } from '../../../src/worlds/nmp/codec/index.js';
import { converse, failedChecks } from '../../support/runs.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';

const there = { ttl: 16, sender: '192.168.0.1', destination: '192.168.0.2' };
const back = { ttl: 16, sender: '192.168.0.2', destination: '192.168.0.1' };
const written = (type, ttl, size, [from, to], checksum, body) =>
  `{"HEADER":{"MSG_TYPE":${type},"TTL":${ttl},"SIZE":${size},"SENDER_IP":${from},"DESTINATION_IP":${to},"CHECKSUM":${checksum}},"BODY":${body}}`;
const [THERE, BACK] = [
  [3232235521, 3232235522],
  [3232235522, 3232235521],
];

test('the spec’s TEXT is written byte for byte, but for its made-up checksum', () => {
  const body = '{"MSG_ID":0,"TEXT":"Hallo, dies ist eine Beispielnachricht."}';
  const text = textOf(there, 0, 'Hallo, dies ist eine Beispielnachricht.');
  expect(encode(text).toString()).toBe(written(0, 16, 61, THERE, crc32(body), body));
  const example = parse(Buffer.from(written(0, 16, 61, THERE, 2309737967, body)));
  expect(example).toEqual({ ...text, checksum: 2309737967 });
  expect(isIntact(example)).toBe(false);
});

test.each([
  [written(2, 16, 1, BACK, 439041101, '{"MSG_ID":0}'), { type: 'ack', ...back, id: 0 }],
  [
    written(3, 16, 2, BACK, 439041101, '{"MSG_ID":0,"ERROR_CODE":0}'),
    { type: 'nack', ...back, id: 0, code: 0 },
  ],
  [
    written(
      1,
      1,
      39,
      THERE,
      0,
      '{"ROUTING_TABLE":[{"DESTINATION":3232236032,"GATEWAY":3232236034,"HOP_COUNT":2}, {"DESTINATION":167772160,"GATEWAY":3232236035,"HOP_COUNT":3}, {"DESTINATION":2886729728,"GATEWAY":3232236036,"HOP_COUNT":1}]}',
    ),
    {
      type: 'routing',
      ...there,
      ttl: 1,
      routes: [
        { to: '192.168.2.0', via: '192.168.2.2', distance: 2 },
        { to: '10.0.0.0', via: '192.168.2.3', distance: 3 },
        { to: '172.16.0.0', via: '192.168.2.4', distance: 1 },
      ],
    },
  ],
])('the spec’s other examples are read and written (%#)', (example, packet) => {
  expect(parse(Buffer.from(example))).toEqual(packet);
  expect(encode(packet).toString()).toBe(example.replace('439041101', '0').replaceAll(' ', ''));
});

test('a checksum may cover the text alone, or BODY as it was written, which a relay keeps', () => {
  const body = '{"TEXT":"Gr\\u00fc\\u00dfe","MSG_ID":3}';
  for (const checksum of [crc32(body), crc32('Grüße')]) {
    const bytes = Buffer.from(written(0, 16, 5, THERE, checksum, body));
    expect([isIntact(parse(bytes)), encode(parse(bytes))]).toEqual([true, bytes]);
  }
});

test('any text survives, however it is split', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'{}"\\ a\nü😀', '"BODY"') });
  fc.assert(
    fc.property(texts, cuts, (words, lengths) => {
      const text = textOf(there, 1, words);
      expect(decodeAll(codec.decode, pieces(encode(text), lengths))).toEqual([text]);
    }),
  );
});

test('junk never throws, and a message has a greatest length', () => {
  const wrapped = fc.json().map((json) => Buffer.from(written(0, 1, 1, THERE, 0, json)));
  fc.assert(
    fc.property(
      fc.oneof(
        fc.uint8Array().map((bytes) => Buffer.from(bytes)),
        wrapped,
      ),
      (bytes) => {
        expect(decodeAll(codec.decode, [bytes]).filter(({ type }) => type !== 'junk')).toEqual([]);
      },
    ),
  );
  expect(() => decodeAll(codec.decode, [Buffer.alloc(20_000, '{')])).toThrow(/at most 16384/);
});

test('an unknown type or a missing BODY is owed a refusal, and a broken answer is not', () => {
  expect(parse(Buffer.from(written(9, 1, 1, THERE, 0, '{"MSG_ID":4}'))).owed).toEqual({
    sender: '192.168.0.1',
    id: 4,
  });
  expect(parse(Buffer.from('{"HEADER":{"SENDER_IP":1}}')).owed).toEqual({
    sender: '0.0.0.1',
    id: 0,
  });
  expect(parse(Buffer.from(written(3, 1, 1, THERE, 0, '{}')))).toEqual({
    type: 'junk',
    rule: 'a message has a valid MSG_ID',
  });
});

test('the node passes every check', async () => {
  expect(await failedChecks(worldModule)).toEqual([]);
});

test('a seventeenth user is not reachable', () =>
  converse(worldModule, function* (context) {
    const client = yield* join(context);
    const others = Array.from({ length: 15 }, (_, n) => ({ to: `192.0.2.${n + 1}`, distance: 1 }));
    yield* client.advertise(...others);
    yield* client.send(client.text('in', { destination: '192.0.2.14' }));
    yield* client.expect('the TEXT', ({ type }) => type === 'text');
    const text = client.text('out', { destination: '192.0.2.15' });
    yield* client.send(text);
    yield* client.expectAnswer(text, 'not reachable');
  }));
