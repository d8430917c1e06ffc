import * as z from 'zod';
import { duration } from '../settings.js';
import { USER_BYTES } from './codec.js';

export const settings = z.strictObject({
  user: z
    .string()
    .regex(/^[!-~]([ -~]*[!-~])?$/, 'expected printable ASCII')
    .max(USER_BYTES)
    .optional()
    .describe('The name in each header (default: the name in the run)'),
  timeout: duration
    .refine((ms) => ms >= 1, 'expected at least 1ms')
    .prefault('5s')
    .describe('The wait before a message is sent again'),
  idle: duration.prefault('10m').describe('A chat in which nobody speaks this long is closed'),
  messages: z.int().min(0).max(100_000).default(4).describe('How many a bot sends in a chat'),
});

export type Settings = z.output<typeof settings>;
