import * as z from 'zod';
import { botSettings, roomSettings } from '../engines/rooms/settings.js';

export const settings = z.strictObject({ ...roomSettings, ...botSettings });

export type Settings = z.output<typeof settings>;
