import { connectionChecks, lossChecks } from './connections.js';
import { downloadChecks } from './downloads.js';
import { uploadChecks } from './uploads.js';

/** Checks for somebody's ground station. */
export const stationChecks = [
  ...connectionChecks,
  ...downloadChecks,
  ...uploadChecks,
  ...lossChecks,
];
