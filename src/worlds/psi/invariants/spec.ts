// The spec's figures and words once more, so that a mistake in the server's own is found.

export const TIMEOUT_MS = 1000;
export const RECHARGING_MS = 5000;
export const MAX_TEXT = { name: 18, key: 3, confirmation: 5, position: 10, power: 10, secret: 98 };
export const MAX_BUMPS = 20;
/** What the course's robots have beyond the shortest route. */
export const SPARE_MOVES = 19;

export const TERMINATOR = '\x07\x08';
export const RECHARGING = 'RECHARGING';
export const FULL_POWER = 'FULL POWER';
export const MOVE = '102 MOVE';
export const TURN_LEFT = '103 TURN LEFT';
export const TURN_RIGHT = '104 TURN RIGHT';
export const PICK_UP = '105 GET MESSAGE';
export const LOGOUT = '106 LOGOUT';
export const KEY_REQUEST = '107 KEY REQUEST';
export const OK = '200 OK';
export const LOGIN_FAILED = '300 LOGIN FAILED';
export const SYNTAX_ERROR = '301 SYNTAX ERROR';
export const LOGIC_ERROR = '302 LOGIC ERROR';
export const KEY_OUT_OF_RANGE = '303 KEY OUT OF RANGE';

export const MOVEMENTS = [MOVE, TURN_LEFT, TURN_RIGHT];
export const ERRORS = [LOGIN_FAILED, SYNTAX_ERROR, LOGIC_ERROR, KEY_OUT_OF_RANGE];

const SERVER_KEYS = [23019, 32037, 18789, 16443, 18189];
const CLIENT_KEYS = [32037, 29295, 13603, 29533, 21952];

export const hashOf = (name: string): number =>
  (1000 * Buffer.from(name, 'latin1').reduce((sum, byte) => sum + byte, 0)) % 65_536;

export function codesFor(hash: number, id: number): { server: number; client: number } | undefined {
  const [server, client] = [SERVER_KEYS[id], CLIENT_KEYS[id]];
  if (server === undefined || client === undefined) return undefined;
  return { server: (hash + server) % 65_536, client: (hash + client) % 65_536 };
}

/** Whether no ending could make these bytes a message of at most `max`, or one about power. */
export function isHopeless(held: string, max: number): boolean {
  if (held.length - Number(held.endsWith('\x07')) <= max) return false;
  return ![RECHARGING, FULL_POWER].some((text) => `${text}\x07`.startsWith(held));
}
