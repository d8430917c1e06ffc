import * as z from 'zod';
import { binaryFile, storeLimit } from '../settings.js';

export const settings = z.strictObject({
  photo: binaryFile
    .refine(({ bytes }) => bytes.length > 0, 'a photo cannot be empty')
    .optional()
    .describe('Each rover sends this file once, and no seeded pictures'),
  photos: z.int().min(0).max(100).default(2).describe('The seeded pictures that each rover sends'),
  photoBytes: z
    .int()
    .min(100)
    .max(1_000_000)
    .default(10_000)
    .describe('Roughly the size of a seeded picture'),
  storeLimit,
});

export type Settings = z.output<typeof settings>;
