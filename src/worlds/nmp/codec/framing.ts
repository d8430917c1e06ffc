import type { Measure } from '../../../actors/framing.js';

const [OPEN, CLOSE, QUOTE, BACKSLASH, SPACE] = [0x7b, 0x7d, 0x22, 0x5c, 0x20];

/**
 * Finds the end of one JSON object, reading each byte once however it is split. What cannot start
 * an object ends at once.
 */
export function objectEnd(): Measure {
  let [at, depth, inString] = [0, 0, false];
  return (held) => {
    while (at < held.length) {
      const byte = held.readUInt8(at++);
      if (inString) {
        if (byte === BACKSLASH) at++;
        else inString = byte !== QUOTE;
      } else if (byte === OPEN) {
        depth++;
      } else if (depth === 0) {
        if (byte > SPACE) return at;
      } else if (byte === CLOSE) {
        if (--depth === 0) return at;
      } else {
        inString = byte === QUOTE;
      }
    }
    return undefined;
  };
}
