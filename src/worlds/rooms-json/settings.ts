import * as z from 'zod';
import { botSettings, roomSettings } from '../engines/rooms/settings.js';

export const settings = z.strictObject({
  uniqueNames: z
    .boolean()
    .default(true)
    .describe(
      'Closes a connection whose name is in use; false lets users share one, as the spec does',
    ),
  ...roomSettings,
  ...botSettings,
});

export type Settings = z.output<typeof settings>;
