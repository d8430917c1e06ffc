// The spec's figures once more, so that a mistake in the server's own is found.

export const TIMEOUT_MS = 1000;
export const RECHARGING_MS = 5000;
export const MAX_TEXT = { name: 18, key: 3, confirmation: 5, position: 10, power: 10, secret: 98 };

const SERVER_KEYS = [23019, 32037, 18789, 16443, 18189];
const CLIENT_KEYS = [32037, 29295, 13603, 29533, 21952];

export function codesFor(name: string, id: number): { server: number; client: number } | undefined {
  const [server, client] = [SERVER_KEYS[id], CLIENT_KEYS[id]];
  if (server === undefined || client === undefined) return undefined;
  const hash = 1000 * Buffer.from(name, 'latin1').reduce((sum, byte) => sum + byte, 0);
  return { server: (hash + server) % 65_536, client: (hash + client) % 65_536 };
}

/** Whether no ending could make these bytes a message of at most `max`, or one about power. */
export function isHopeless(held: string, max: number): boolean {
  const isAboutPower = ['RECHARGING\x07', 'FULL POWER\x07'].some((text) => text.startsWith(held));
  return !isAboutPower && held.replace(/\x07$/, '').length > max;
}
