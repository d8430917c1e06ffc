// The figures of the world's page and the table of limits. Only a probe that has promised is held to them.

export const HALF_OPEN_MS = 2000;
export const MAX_HALF_OPEN = 256;
export const MAX_CONNECTIONS = 2048;
/** How long a receiver waits for progress, and for another FIN. */
export const STALL_MS = 5000;
export const REMINDER_MS = 4;
