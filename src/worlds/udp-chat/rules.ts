import type { Packet } from './codec/index.js';

export const MAX_CLIENTS = 1024;
export const MAX_CHATS = 100;
/** So many members' names and addresses always fit in one packet. */
export const MAX_GROUP = 8;
/** The requests or direct messages that a client holds before they are acknowledged. */
export const MAX_AHEAD = 32;
/** The messages and invitations that may wait for one client: from all others, and from one. */
export const MAX_WAITING = 2048;
export const MAX_WAITING_FROM_ONE = 256;
export const INVITATION_MS = 60_000;
export const COUNT_MS = 30_000;
export const RESEND_MS = 2000;
export const TRIES = 10;
/** The version of the choices on the world's page. */
export const REVISION = 2;

/** The server sends it unasked and under a number of its own, until it is acknowledged. */
export function isPush({ type, isDirect }: Packet): boolean {
  if (type === 'list') return isDirect;
  return ['broadcast', 'invite', 'invitationValid', 'count', 'close'].includes(type);
}
