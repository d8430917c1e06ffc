import * as z from 'zod';
import { duration, secret } from '../settings.js';
import { flawIn, keyIdOf, keysIn, shortIdOf } from './codec/keys.js';
import { MAX_TIMEOUT_MS } from './codec/rpc/index.js';

export const settings = z
  .strictObject({
    transport: z.enum(['tcp', 'udp']).default('tcp').describe('UDP always needs a key'),
    key: secret.optional().describe('Shared keys, one a line. A client that has one encrypts'),
    version: z.int().min(0).max(2).default(2).describe('The newest TCP version to speak'),
    plain: z
      .enum(['loopback', 'allow', 'refuse'])
      .default('loopback')
      .describe('When a server takes plain connections; loopback: if it listens only there'),
    announce: z
      .boolean()
      .default(false)
      .describe("Send rpcServerWantsFin over UDP too, in place of VK's ping engine"),
    memory: z
      .int()
      .min(4096)
      .max(2 ** 32)
      .default(2 ** 26)
      .describe('Bytes that a receiver gives to messages that are still arriving'),
    actors: z
      .int()
      .min(0)
      .max(100)
      .default(0)
      .describe('Servers behind a proxy, with actor ids from 1; with 0 there is no proxy'),
    calls: z.int().min(1).max(1e9).default(20).describe('The calls that a bot makes'),
    inFlight: z.int().min(1).max(1000).default(4).describe('How many of them at once'),
    pause: duration.prefault(0).describe('A bot waits up to this long before each call'),
    timeout: duration
      .refine((ms) => ms >= 1 && ms <= MAX_TIMEOUT_MS, 'expected 1ms to 5m')
      .prefault('10s')
      .describe('The time-out of each call'),
    size: z.int().min(0).max(16_000_000).default(16).describe('Bytes of text in an echo'),
  })
  .superRefine(({ key, transport }, context) => {
    const missing = transport === 'udp' ? 'UDP is always encrypted, so it needs a key' : undefined;
    const message = key ? flawIn(keysIn(key), transport === 'udp' ? shortIdOf : keyIdOf) : missing;
    if (message) context.addIssue({ code: 'custom', path: ['key'], message });
  });

export type Settings = z.output<typeof settings>;
