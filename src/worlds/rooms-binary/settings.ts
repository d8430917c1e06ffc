import * as z from 'zod';
import { accountSettings, botSettings, roomSettings } from '../engines/rooms/settings.js';

export const settings = z.strictObject({
  numbering: z
    .enum(['spec', 'author'])
    .default('spec')
    .describe('LOGIN is type 1 in the spec, and 2 in its author’s program, pdx_irc'),
  ...roomSettings,
  ...accountSettings,
  ...botSettings,
});

export type Settings = z.output<typeof settings>;
