import { handshakeChecks } from './handshake.js';
import { receivingChecks } from './receiving.js';
import { sendingChecks } from './sending.js';
import { strayChecks } from './strays.js';
import { transferChecks } from './transfers.js';

/** For each check, the simpler ones whose faults it would run into as well. */
const NEEDS: Readonly<Record<string, readonly string[]>> = {
  'syn/half-open': ['syn/upload'],
  'syn/own-ids': ['syn/upload'],
  'window/slides': ['window/first'],
  'window/stale-ack': ['window/first', 'window/slides'],
  'resend/limit': ['resend/timeout'],
  'resend/triple-ack': ['window/first', 'window/slides', 'resend/timeout'],
  'download/whole': ['window/first', 'window/slides', 'resend/timeout'],
  'upload/acks': ['syn/upload'],
  'upload/gap': ['syn/upload', 'upload/acks'],
  'upload/out-of-order': ['syn/upload', 'upload/acks', 'upload/gap'],
  'upload/duplicate': ['syn/upload', 'upload/acks', 'upload/gap'],
  'upload/fin': ['syn/upload', 'upload/acks'],
  'upload/wrap': ['syn/upload', 'upload/acks', 'upload/gap'],
  'random/upload': [
    'syn/upload',
    'upload/acks',
    'upload/gap',
    'upload/out-of-order',
    'upload/duplicate',
  ],
  // A server may have forgotten a connection after its FINs.
  'invalid/closed-ack': ['invalid/unknown-id'],
  'invalid/closed-fin-with-data': ['invalid/unknown-id'],
  'random/wrong': ['invalid/unknown-id'],
};

export const checks = [
  ...handshakeChecks,
  ...sendingChecks,
  ...receivingChecks,
  ...transferChecks,
  ...strayChecks,
].map((check) => ({ ...check, needs: NEEDS[check.id] ?? [] }));
