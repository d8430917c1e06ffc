export const MAX_NICK_BYTES = 30;
export const MAX_USERNAME_BYTES = 32;
export const MAX_HOST_BYTES = 63;
export const MAX_CHANNEL_BYTES = 200;
export const MAX_KEY_BYTES = 23;
export const MAX_MASK_BYTES = 80;
/** A topic, a real name, an away message or a server's description. */
export const MAX_TEXT_BYTES = 250;

export const MAX_JOINED = 10;
export const MAX_TARGETS = 10;
export const MAX_BANS = 100;
/** The changes in one MODE, and those of them that take a parameter. */
export const MAX_MODE_CHANGES = 16;
export const MAX_MODE_PARAMS = 3;
/** The rows of one answer to WHO, WHOIS, NAMES, LIST, STATS or TRACE. */
export const MAX_ROWS = 2000;
export const MAX_MOTD_LINES = 200;
export const MAX_HISTORY = 5000;
/** How long KILL, KICK and MODE follow a nickname that has changed. */
export const CHASE_MS = 90_000;

export const REGISTRATION_MS = 60_000;
/** How far a client's flood penalties may run ahead of the clock before its lines wait. */
export const FLOOD_ALLOWANCE_MS = 10_000;
export const MAX_WAITING_LINES = 500;
export const LINK_SEND_QUEUE_BYTES = 64 * 1024 * 1024;

/** What other servers may bring. A link that goes past one of these is closed. */
export const MAX_SERVERS = 1000;
export const MAX_USERS = 200_000;
export const MAX_REMOTE_JOINED = 200;
