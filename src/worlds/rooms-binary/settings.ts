import * as z from 'zod';
import { accountSettings, chatterSettings, roomSettings } from '../engines/rooms/tcp/settings.js';

export const settings = z.strictObject({
  numbering: z
    .enum(['spec', 'author'])
    .default('spec')
    .describe('LOGIN is type 1 in the spec, and 2 in its author’s program, pdx_irc'),
  ...roomSettings,
  ...accountSettings,
  ...chatterSettings,
});

export type Settings = z.output<typeof settings>;
