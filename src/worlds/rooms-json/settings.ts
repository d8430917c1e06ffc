import * as z from 'zod';
import { botSettings, roomSettings } from '../engines/rooms/settings.js';

export const settings = z.strictObject({
  uniqueNames: z
    .boolean()
    .default(false)
    .describe('Closes a connection whose name is in use; the spec lets users share one'),
  ...roomSettings,
  ...botSettings,
});

export type Settings = z.output<typeof settings>;
