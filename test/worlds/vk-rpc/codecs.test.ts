import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FrameError } from '../../../src/actors/framing.js';
import { crc32c } from '../../../src/worlds/vk-rpc/codec/checksums.js';
import { readMessage, writeMessage } from '../../../src/worlds/vk-rpc/codec/rpc/index.js';
import { Packer, Unpacker } from '../../../src/worlds/vk-rpc/codec/tcp/framing.js';
import { tcpCodec } from '../../../src/worlds/vk-rpc/codec/tcp/index.js';
import { attempt, Reader, TlError, Writer } from '../../../src/worlds/vk-rpc/codec/tl.js';
import { decodeContents, encodeContents } from '../../../src/worlds/vk-rpc/codec/udp/contents.js';
import { decodeDatagram } from '../../../src/worlds/vk-rpc/codec/udp/index.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';
import { bytes } from './support.js';

const ID = '0700000000000000';
const read = (hex) => readMessage(new Reader(bytes(hex)));
const write = (message) => writeMessage(new Writer(), message).bytes();
const buffer = (maxLength) => fc.uint8Array({ maxLength }).map((array) => Buffer.from(array));

describe('RPC messages', () => {
  const body = bytes('01020304');

  test.each([
    [`3ddf7423 ${ID} 01020304`, {}],
    [`3ddf7423 ${ID} bdaa6875 0500000000000000 01020304`, { actorId: 5n }],
    [`3ddf7423 ${ID} 5e0352e3 00008000 0e010000 01020304`, { timeoutMs: 270 }],
    [
      `3ddf7423 ${ID} f7aca5f0 0500000000000000 00008000 0e010000 544c3230 01020304`,
      { actorId: 5n, timeoutMs: 270, tl2: true },
    ],
  ])('the request %s', (hex, headers) => {
    const message = { type: 'invoke', queryId: 7n, request: { body, ...headers } };
    expect(write(message)).toEqual(bytes(hex));
    expect(read(hex)).toMatchObject(message);
  });

  test('the TL2 marker is also taken as the spec prints it, and a time-out of 0 is none', () => {
    const { request } = read(`3ddf7423 ${ID} 5e0352e3 00008000 00000000 544c3229 01020304`);
    expect(request).toEqual({ tl2: true, body });
  });

  test('the fields of Extra around the time-out are passed over, and passed on', () => {
    const hex = `3ddf7423 ${ID} 5e0352e3 00029042 0900000000000000 026b6b00 0e010000 01000000 01780000 01020304`;
    expect(read(hex).request).toMatchObject({ timeoutMs: 270, body });
    expect(write(read(hex))).toEqual(bytes(hex));
  });

  test.each([
    ['actor id is given twice', 'bdaa6875 0500000000000000 f7aca5f0 0500000000000000 00000000'],
    ['flags are given twice', '5e0352e3 00000000 5e0352e3 00000000'],
    ['TL2 marker comes last', '544c3230 5e0352e3 00000000'],
    ['vector is longer', '5e0352e3 00000800 ffffff7f'],
  ])('a request is bad: %s', (rule, headers) => {
    expect(read(`3ddf7423 ${ID} ${headers} 01020304`)).toMatchObject({
      type: 'badInvoke',
      queryId: 7n,
      rule: expect.stringContaining(rule),
    });
  });

  test.each([
    `f532e47a ${ID} 30f8ffff 026e6f00`,
    `4edaae63 ${ID} 7d8727b5 30f8ffff 026e6f00`,
    `4edaae63 ${ID} f632e47a 30f8ffff 026e6f00`,
    `4edaae63 ${ID} f532e47a 6300000000000000 30f8ffff 026e6f00`,
    `4edaae63 ${ID} e14cc88c 10000000 02000000 7d8727b5 30f8ffff 026e6f00`,
  ])('the error %s', (hex) => {
    const answer = { type: 'error', code: -2000, text: 'no' };
    expect(read(hex)).toMatchObject({ type: 'answer', queryId: 7n, answer });
  });

  test('an error is sent inside a result, with the query id repeated', () => {
    const answer = { type: 'error', code: -2000, text: 'no' };
    expect(write({ type: 'answer', queryId: 7n, answer })).toEqual(
      bytes(`4edaae63 ${ID} f532e47a ${ID} 30f8ffff 026e6f00`),
    );
  });

  test('a result with two headers fails its call', () => {
    const { answer } = read(`4edaae63 ${ID} e14cc88c 00000000 e14cc88c 00000000 01020304`);
    expect(answer).toMatchObject({ type: 'error', code: -4101 });
  });

  test('the three notifications', () => {
    expect(write({ type: 'cancel', queryId: 7n })).toEqual(bytes(`221b3f19 ${ID}`));
    expect(write({ type: 'serverWantsFin' })).toEqual(bytes('46bcdda8'));
    expect(write({ type: 'clientWantsFin' })).toEqual(bytes('9e42730b'));
  });

  test('any bytes after a known start are read as some message', () => {
    const starts = [`3ddf7423${ID}5e0352e3`, `4edaae63${ID}e14cc88c`, 'f532e47a', '221b3f19', ''];
    fc.assert(
      fc.property(fc.constantFrom(...starts), buffer(80), (start, rest) => {
        expect(read(start + rest.toString('hex')).type).toBeTypeOf('string');
      }),
    );
  });

  test('a string takes four bytes for its length from 254 on', () => {
    for (const [length, size] of [
      [0, 4],
      [253, 256],
      [254, 260],
      [70_000, 70_004],
    ]) {
      const written = new Writer().string(Buffer.alloc(length, 1)).bytes();
      expect([written.length, new Reader(written).string().length]).toEqual([size, length]);
    }
  });
});

describe('TCP framing', () => {
  const aes = { key: Buffer.alloc(32, 1), iv: Buffer.alloc(16, 2) };
  const pid = { ip: 0x7f000001, port: 2400, pid: 9, utime: 1 };
  const nonce = {
    type: 'nonce',
    keyId: 0,
    encryption: 0,
    version: 1,
    time: 1,
    nonce: Buffer.alloc(16),
    point: Buffer.alloc(0),
  };
  const handshake = { type: 'handshake', flags: 0x800, sender: pid, peer: pid };

  test('packets are numbered from -2, and change checksum after Handshake', () => {
    const packer = Object.assign(new Packer(), { checksum: crc32c });
    expect(packer.pack([nonce])).toEqual(
      bytes(`2c000000 feffffff aa87cb7a 00000000 00010000 01000000 ${'00'.repeat(16)} d8377ca9`),
    );
    expect(packer.pack([handshake]).subarray(0, 28)).toEqual(
      bytes('2c000000 ffffffff f5ee8276 00080000 0100007f 60090900 01000000'),
    );
    expect(packer.pack([{ type: 'ping', id: 7n }])).toEqual(
      bytes(`18000000 00000000 dfa23057 ${ID} 50767ba8`),
    );
  });

  test('messages of any length survive any splitting, plain or encrypted', () => {
    const writes = fc.array(fc.array(buffer(70), { minLength: 1, maxLength: 3 }), { maxLength: 4 });
    fc.assert(
      fc.property(writes, cuts, fc.boolean(), (bodies, lengths, encrypted) => {
        const [packer, unpacker] = [new Packer(), new Unpacker()];
        if (encrypted) packer.encryptWith(aes);
        const batches = bodies.map((each) => each.map((body) => ({ type: 'other', tag: 1, body })));
        const wire = [[nonce], [handshake], ...batches].map((batch) => packer.pack(batch));
        const heard = [];
        for (const chunk of pieces(Buffer.concat(wire), lengths)) {
          unpacker.push(chunk);
          for (let packet; (packet = unpacker.next()); heard.push(packet)) {
            if (encrypted && packet.type === 'nonce') unpacker.decryptWith(aes);
          }
        }
        expect(heard).toEqual([nonce, handshake, ...batches.flat()]);
        expect(unpacker.isMidPacket).toBe(false);
      }),
    );
  });

  test('a flipped bit is refused or waited on, and never delivered', () => {
    fc.assert(
      fc.property(fc.nat(44 * 8 - 1), (bit) => {
        const wire = Buffer.from(new Packer().pack([nonce]));
        wire[bit >> 3] ^= 1 << (bit & 7);
        try {
          const heard = decodeAll(tcpCodec(new Packer(), new Unpacker()).decode, [wire]);
          expect(heard).toMatchObject([{ type: 'begun' }]);
        } catch (error) {
          expect(error).toBeInstanceOf(FrameError);
        }
      }),
    );
  });
});

describe('UDP datagrams', () => {
  const whole = { prevParts: 0, nextParts: 0, prevLength: 0, nextLength: 0 };

  test('the encrypted header, two parts and the padding', () => {
    const parts = [
      { ...whole, seq: 10, prevParts: 4, prevLength: 64, offset: 100, bytes: bytes('aaaaaaaa') },
      { ...whole, seq: 11, nextParts: 3, nextLength: 48, offset: 104, bytes: bytes('bbbbbbbb') },
    ];
    const acks = { prefix: 1, range: [3, 4], set: [6] };
    const plain = bytes(`3ce4e05b 02000200 01000000 03000000 04000000 01000000 06000000
      0a000000 02000000 04000000 03000000 40000000 30000000 6400000000000000
      04000000 aaaaaaaa 04000000 bbbbbbbb 00000000`);
    expect(encodeContents({ acks, parts }, 0xbc, Buffer.alloc(0))).toEqual(plain);
    expect(decodeContents(plain, 0xbc)).toEqual({ acks, parts });
    plain[plain.length - 1] = 1;
    expect(() => decodeContents(plain, 0xbc)).toThrow('padding is zero bytes');
  });

  test.each([
    [
      '34c14a6f',
      {
        type: 'obsoletePid',
        obsolete: { ip: 1, port: 2, pid: 3, utime: 4 },
        pid: { ip: 1, port: 2, pid: 5, utime: 6 },
        generation: 7,
      },
    ],
    ['4e0fdb1a', { type: 'obsoleteHash', hash: -1n, pid: { ip: 1, port: 2, pid: 3, utime: 4 } }],
    [
      '0b0140b3',
      { type: 'obsoleteGeneration', pid: { ip: 1, port: 2, pid: 3, utime: 4 }, generation: 7 },
    ],
    ['d9363764', { type: 'resendRequest', ranges: [[1, 2]] }],
  ])('the notice %s goes as packet -1', (tag, notice) => {
    const plain = encodeContents({ acks: {}, parts: [], notice }, 0, Buffer.alloc(0));
    expect(plain.subarray(8, 16)).toEqual(bytes(`ffffffff ${tag}`));
    expect(decodeContents(plain, 0).notice).toEqual(notice);
  });

  test('random contents are read or refused, and a random datagram is junk', () => {
    fc.assert(
      fc.property(buffer(120), (random) => {
        const read = attempt(
          () => decodeContents(random, random[0]),
          (why) => new TlError(why),
        );
        expect(read).toBeTypeOf('object');
        const writer = new Writer().nat(0x00a8e945).nat(0xb9).raw(random);
        const datagram = writer.nat(crc32c(writer.bytes())).bytes();
        expect(decodeDatagram(datagram, [Buffer.alloc(32, 1)]).type).toBe('junk');
      }),
    );
  });
});
