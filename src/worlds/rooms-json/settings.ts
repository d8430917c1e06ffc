import * as z from 'zod';
import { chatterSettings, roomSettings } from '../engines/rooms/tcp/settings.js';

export const settings = z.strictObject({ ...roomSettings, ...chatterSettings });

export type Settings = z.output<typeof settings>;
