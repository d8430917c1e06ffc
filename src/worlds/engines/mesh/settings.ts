import * as z from 'zod';
import type { Host } from '../../../actors/host.js';
import { binaryFile, duration } from '../../settings.js';
import { isIpv4 } from './codec.js';
import { fileContent, type Content } from './notes.js';

const SHAPES = ['line', 'ring', 'star', 'random'] as const;
const place = z.int().min(1);

/** The settings of every mesh world. */
export const meshShape = {
  topology: z
    .union(
      [z.enum(SHAPES), z.array(z.tuple([place, place])).max(100_000)],
      `expected ${SHAPES.join(', ')}, or links such as [[1, 2], [2, 3]]`,
    )
    .default('ring')
    .describe('Who is whose neighbour: a shape, or links between places in the list of bots'),
  splitHorizon: z.boolean().default(true).describe('Routes are kept from their own gateway'),
  messages: z.int().min(0).max(1_000_000).default(3).describe('How many a chatter sends'),
  pause: duration
    .prefault('1s')
    .describe('A bot waits about this long before each message or file'),
};

/** For protocols that carry files. */
export function fileShape(defaultBytes: number, maxBytes: number) {
  return {
    file: binaryFile.optional().describe('The file that a bot sends'),
    fileSize: z
      .int()
      .min(0)
      .max(maxBytes)
      .default(defaultBytes)
      .describe('Without a file, a bot sends this many random bytes'),
  };
}

/** For protocols that write a node's own address into its headers. */
export const addressShape = {
  address: z
    .string()
    .refine(isIpv4, 'expected an IPv4 address')
    .optional()
    .describe('The IPv4 address that others know a node by, when it listens on 0.0.0.0'),
};

export type MeshSettings = z.output<z.ZodObject<typeof meshShape>> &
  Partial<z.output<z.ZodObject<ReturnType<typeof fileShape>>>>;

/** What a bot sends: the file of the settings, or else one of random bytes. */
export function fileOf({ file, fileSize = 0 }: MeshSettings, host: Host): Content {
  return fileContent(file ?? { name: `${host.name}.bin`, bytes: host.random.bytes(fileSize) });
}
