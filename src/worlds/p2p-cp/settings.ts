import * as z from 'zod';
import { addressShape, fileShape, meshShape } from '../engines/mesh/settings.js';
import { storeLimit } from '../settings.js';
import { MAX_FILE_BYTES } from './rules.js';

export const settings = z.strictObject({
  ...meshShape,
  ...fileShape(20_000, MAX_FILE_BYTES),
  ...addressShape,
  storeLimit,
});

export type Settings = z.output<typeof settings>;
