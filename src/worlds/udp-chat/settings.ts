import * as z from 'zod';
import { duration } from '../settings.js';
import { isName, MAX_NAME_LENGTH } from './codec/texts.js';
import { MAX_GROUP } from './rules.js';

export const settings = z.strictObject({
  groupLimit: z
    .int()
    .min(2)
    .max(MAX_GROUP)
    .default(MAX_GROUP)
    .describe('The most members of a private chat'),
  user: z
    .string()
    .refine(isName, `expected up to ${MAX_NAME_LENGTH} characters, and no comma`)
    .optional()
    .describe('The name that a client asks for (default: its name in the run)'),
  messages: z.int().min(0).max(100_000).default(3).describe('How many a bot sends in each chat'),
  stay: duration.prefault('8s').describe('A bot that is done waits this long for an invitation'),
});

export type Settings = z.output<typeof settings>;
