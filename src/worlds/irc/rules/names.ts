import { sourceOf } from '../codec/index.js';
import { MAX_CHANNEL_BYTES, MAX_HOST_BYTES } from './limits.js';

const NICK = /^[A-Za-z[\]\\`^{}|_][\w[\]\\`^{}|-]*$/;
const LABEL = /^[a-z\d](?:[a-z\d-]*[a-z\d])?$/i;

/** The lower case of a name, by the mapping that 005 calls `rfc1459`. Other bytes stay. */
export function fold(name: string): string {
  return name.replace(/[A-^]/g, (upper) => String.fromCharCode(upper.charCodeAt(0) + 32));
}

export function isSame(a: string, b: string): boolean {
  return fold(a) === fold(b);
}

export function isNick(name: string, maxBytes: number): boolean {
  return name.length <= maxBytes && NICK.test(name);
}

export function isChannel(name: string): boolean {
  return name.length <= MAX_CHANNEL_BYTES && /^[#&][^ ,\x07]*$/.test(name);
}

/** A channel that starts with `&` exists on one server only. */
export function isShared(channel: string): boolean {
  return channel.startsWith('#');
}

/** A server's name has a dot, which tells it from a nickname. */
export function isHostname(name: string): boolean {
  const labels = name.replace(/\.$/, '').split('.');
  return (
    name.length <= MAX_HOST_BYTES && name.includes('.') && labels.every((each) => LABEL.test(each))
  );
}

export function hasWildcard(mask: string): boolean {
  return /[*?]/.test(mask);
}

export type Matcher = (text: string) => boolean;

/**
 * Compiles a mask of `*` and `?`. Bit n of the state says that the first n characters of the mask
 * are matched, so a text is read once and nothing backtracks.
 */
export function matcher(mask: string): Matcher {
  const literals = new Map<string, bigint>();
  let [anything, stars, last] = [0n, 0n, 1n];
  for (const character of fold(mask)) {
    if (character === '*') {
      stars |= last;
      continue;
    }
    last <<= 1n;
    if (character === '?') anything |= last;
    else literals.set(character, (literals.get(character) ?? 0n) | last);
  }
  return (text) => {
    let state = 1n;
    for (const character of fold(text)) {
      state = ((state << 1n) & (anything | (literals.get(character) ?? 0n))) | (state & stars);
      if (state === 0n) return false;
    }
    return (state & last) !== 0n;
  };
}

/** Completes a ban mask: `bob` stands for `bob!*@*`, and `a@b` for `*!a@b`. */
export function fullMask(mask: string): string {
  const { nick, user, host } = sourceOf(/^[^!]*@/.test(mask) ? `!${mask}` : mask);
  return `${nick || '*'}!${user || '*'}@${host || '*'}`;
}
