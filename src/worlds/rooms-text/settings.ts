import * as z from 'zod';
import { botSettings, roomSettings } from '../engines/rooms/settings.js';
import { binaryFile, storeLimit } from '../settings.js';
import { MAX_FILE_BYTES } from './codec/files.js';

export const settings = z.strictObject({
  framing: z
    .enum(['lines', 'utf'])
    .default('lines')
    .describe('CR LF lines as in the spec, or Java’s writeUTF as in its author’s program'),
  ...roomSettings,
  ...botSettings,
  file: binaryFile
    .refine(
      ({ bytes }) => bytes.length > 0 && bytes.length <= MAX_FILE_BYTES,
      `expected a file of 1 to ${MAX_FILE_BYTES} bytes`,
    )
    .optional()
    .describe('What a courier or player sends; else a courier makes one up'),
  storeLimit,
});

export type Settings = z.output<typeof settings>;
