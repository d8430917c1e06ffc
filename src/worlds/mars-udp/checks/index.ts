import { handshakeChecks } from './handshake.js';
import { receivingChecks } from './receiving.js';
import { sendingChecks } from './sending.js';
import { strayChecks } from './strays.js';
import { transferChecks } from './transfers.js';

export const checks = [
  ...handshakeChecks,
  ...sendingChecks,
  ...receivingChecks,
  ...transferChecks,
  ...strayChecks,
];
