import * as z from 'zod';
import { duration } from '../settings.js';
import { PILOT_NAMES } from './rules/pilots.js';

export const settings = z.strictObject({
  pilot: z.enum(PILOT_NAMES).default('forecast').describe('How the server steers'),
  tripLimit: duration.prefault('10m').describe('The server drops a robot that takes longer'),
  obstacles: z
    .enum(['tester', 'field', 'none'])
    .default('tester')
    .describe(
      'Placed as a robot meets them, as the course tester does, or as a fixed seeded field',
    ),
  // The first move may lead outwards, and `OK -99 -99` is as long as an answer may be.
  radius: z.int().min(0).max(98).default(10).describe('Robots start on the border of this square'),
});

export type Settings = z.output<typeof settings>;
