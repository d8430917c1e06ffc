import { MAX_TIMEOUT_MS, type Request } from '../codec/rpc/index.js';
import type { Settings } from '../settings.js';

/** Requests in progress on one connection. */
export const MAX_QUERIES = 10_000;

export function timeoutOf({ timeoutMs = MAX_TIMEOUT_MS }: Request): number {
  return Math.min(timeoutMs, MAX_TIMEOUT_MS);
}

export function allowsPlain(
  plain: Settings['plain'],
  listeningOn: string,
  stranger: boolean,
): boolean {
  if (plain !== 'loopback') return plain === 'allow';
  return !stranger || /^(127(\.\d+){3}|::1|localhost)$/.test(listeningOn);
}
