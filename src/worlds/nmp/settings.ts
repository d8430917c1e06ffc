import * as z from 'zod';
import { addressShape, meshShape } from '../engines/mesh/settings.js';

export const settings = z.strictObject({ ...meshShape, ...addressShape });

export type Settings = z.output<typeof settings>;
