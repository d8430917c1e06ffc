import { createCipheriv } from 'node:crypto';
import { expect, test } from 'vitest';
import { crc32, crc32c, crc64 } from '../../../src/worlds/vk-rpc/codec/checksums.js';
import {
  deriveKey,
  Exchange,
  initMessage,
} from '../../../src/worlds/vk-rpc/codec/tcp/derivation.js';
import { Ige } from '../../../src/worlds/vk-rpc/codec/udp/ige.js';
import { bytes } from './support.js';

const SHARED = '4541d9fd5263298736d6ecdfa8c5834e12b54e2ad3bb95a50d2085dd4075f458';
const NONCES = '4142434445464748494a4b4c4d4e4f506162636465666768696a6b6c6d6e6f70';

test.each([
  [
    0,
    'CLIENT',
    '0a09 434c49454e54 08070605 1211',
    '28b5a5313b3ea9e2f6f0293e0748b2f743b0e112779faa77a3ee9d71ae70dda6',
    '80387128489168b336d998762bce6fef',
  ],
  [
    0,
    'SERVER',
    '0a09 534552564552 08070605 1211',
    'e3cf8557ea4ad963c3b637d466388403841d2e989a1fc684ac691c44b05ac9bb',
    '1efd4c8aa43a87d1ea5488a1bc669269',
  ],
  [
    1,
    'CLIENT',
    '0000 434c49454e54 00000000 0000',
    '373374076f52d8f6bb5b063f17b9eb9fb4194e429cf02e207300add4c28a8e57',
    'cea8f827019de36741f73e5948aea5be',
  ],
  [
    1,
    'SERVER',
    '0000 534552564552 00000000 0000',
    '3ce0c95487d99754688e0508a036c8c02727f297d0311db6273d69c07ac7a0d2',
    '34411262ac3e172bc1a2d086b4f1ecb5',
  ],
  [
    2,
    'CLIENT',
    '0000 434c49454e54 00000000 0000',
    'c513a88366728c719ffe885d943b0faa701ff7f0b061311b9af5fa5a0ec830ef',
    'bbaf9484282c1d021c21d9da05e822c0',
  ],
  [
    2,
    'SERVER',
    '0000 534552564552 00000000 0000',
    '987d9938b0ea97bae1604e78d47131a5b0dc426054d5f9423d14f867480dce1d',
    'cf55ffd9615629f9cc7fc6b14d9a48f8',
  ],
])("the spec's vector for version %i, from the %s", (version, sender, middle, key, iv) => {
  const shared = version === 2 ? SHARED : '';
  const agreement = {
    version,
    key: Buffer.from('hren'),
    client: {
      nonce: Buffer.from('abcdefghijklmnop'),
      time: 0x01020304,
      ip: 0x05060708,
      port: 0x090a,
    },
    server: {
      nonce: Buffer.from('ABCDEFGHIJKLMNOP'),
      time: 0x0d0e0f10,
      ip: 0x0d0e0f10,
      port: 0x1112,
    },
    shared: bytes(shared),
  };
  expect(initMessage(agreement, sender)).toEqual(
    bytes(`${NONCES} 04030201 100f0e0d ${middle} 6872656e ${NONCES} ${shared}`),
  );
  expect(deriveKey(agreement, sender)).toEqual({ key: bytes(key), iv: bytes(iv) });
});

test("the spec's X25519 points and secret", () => {
  const client = new Exchange(Buffer.from('012344abcdefghijklmnopqrstuvwxyz'));
  const server = new Exchange(Buffer.from('567899ABCDEFGHIJKLMNOPQRSTUVWXYZ'));
  expect(client.point).toEqual(
    bytes('4b7fe2cd2aa7067de1d46b7aeced9ca5fc748748c324855d1f83a9772da45d49'),
  );
  expect(server.point).toEqual(
    bytes('c0d54fe02bae5a4336105769a99a128db969ac8c034334ec201f6b6016635a56'),
  );
  expect(client.sharedWith(server.point)).toEqual(bytes(SHARED));
  expect(server.sharedWith(client.point)).toEqual(bytes(SHARED));
  expect(client.sharedWith(Buffer.alloc(32))).toBeUndefined();
});

test('the three checksums have their standard check values', () => {
  const digits = Buffer.from('123456789');
  expect([crc32(digits), crc32c(digits)]).toEqual([0xcbf43926, 0xe3069283]);
  expect(BigInt.asUintN(64, crc64(digits))).toBe(0x995dc9bbdf1939fan);
});

test('IGE agrees with its definition over plain AES', () => {
  const [key, iv, plain] = [
    Buffer.alloc(32, 'key'),
    Buffer.alloc(32, 'an iv'),
    Buffer.alloc(80, 'plain text'),
  ];
  const aes = createCipheriv('aes-256-ecb', key, null);
  const xor = (a, b) => a.map((byte, n) => byte ^ b[n]);
  const [c, p] = [[iv.subarray(0, 16)], [iv.subarray(16)]];
  for (let n = 1; n <= 5; n++) {
    p[n] = plain.subarray(16 * n - 16, 16 * n);
    c[n] = xor(aes.update(xor(p[n], c[n - 1])), p[n - 1]);
  }
  expect(new Ige(key).encrypt(plain, iv)).toEqual(Buffer.concat(c.slice(1)));
});

test('in IGE a changed block garbles all that follow it', () => {
  const [ige, iv, plain] = [new Ige(Buffer.alloc(32, 1)), Buffer.alloc(32, 2), Buffer.alloc(64)];
  const sealed = ige.encrypt(plain, iv);
  expect(ige.decrypt(sealed, iv)).toEqual(plain);
  sealed[16] ^= 1;
  const garbled = ige.decrypt(sealed, iv);
  const intact = [0, 16, 32, 48].map((at) => garbled.readBigInt64LE(at) === 0n);
  expect(intact).toEqual([true, false, false, false]);
});
