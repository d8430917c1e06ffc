import * as z from 'zod';
import { accountSettings, chatterSettings } from '../engines/rooms/tcp/settings.js';

export const settings = z.strictObject({ ...accountSettings, ...chatterSettings });

export type Settings = z.output<typeof settings>;
