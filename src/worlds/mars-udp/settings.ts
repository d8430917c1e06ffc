import * as z from 'zod';
import { binaryFile, storeLimit } from '../settings.js';

export const settings = z.strictObject({
  photo: binaryFile.optional().describe('The probe sends this file, and not a fresh picture'),
  firmware: binaryFile.optional().describe('The ground station uploads this file'),
  fileBytes: z
    .int()
    .min(100)
    .max(1_000_000)
    .default(20_000)
    .describe('The size of seeded firmware, and roughly of a seeded picture'),
  storeLimit,
});

export type Settings = z.output<typeof settings>;
