import * as z from 'zod';
import { accountSettings, botSettings } from '../engines/rooms/settings.js';

export const settings = z.strictObject({ ...accountSettings, ...botSettings });

export type Settings = z.output<typeof settings>;
