import { handshakeChecks } from './handshake.js';
import { phaseChecks } from './phases.js';
import { receivingChecks } from './receiving.js';
import { sendingChecks } from './sending.js';
import { transferChecks } from './transfers.js';

export const checks = [
  ...handshakeChecks,
  ...sendingChecks,
  ...receivingChecks,
  ...transferChecks,
  ...phaseChecks,
];
