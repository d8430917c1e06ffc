import * as z from 'zod';
import { binaryFile, duration, storeLimit } from '../settings.js';
import { MAX_FRAGMENT_BYTES } from './codec/index.js';

export const settings = z.strictObject({
  fragmentSize: z
    .int()
    .min(1)
    .max(MAX_FRAGMENT_BYTES)
    .default(1461)
    .describe('The most data in one packet, until either end sets another size'),
  checksum: z
    .enum(['data', 'packet'])
    .default('data')
    .describe('What the CRC covers: the data, as the spec has it, or the header too'),
  damage: z
    .number()
    .min(0)
    .max(0.5)
    .default(0)
    .describe('The share of packets whose data is damaged on purpose'),
  maxFileSize: z
    .int()
    .min(0)
    .default(256 * 1024 * 1024)
    .describe('The largest file that is accepted, in bytes'),
  maxPeers: z
    .int()
    .min(1)
    .max(100_000)
    .default(1000)
    .describe('How many callers a server, or a person, takes at once'),
  file: binaryFile.optional().describe('The file that a bot sends (default: it makes one up)'),
  messages: z.int().min(0).max(100_000).default(3).describe('How many texts a bot sends'),
  stay: duration.prefault('2s').describe('A bot that is done disconnects after this much silence'),
  storeLimit,
});

export type Settings = z.output<typeof settings>;
