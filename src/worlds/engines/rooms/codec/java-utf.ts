import { lengthPrefixed } from '../../../../actors/framing.js';

// Java's `writeUTF`: a 16-bit length, then each UTF-16 unit as in UTF-8, with NUL as C0 80.

export const MAX_UTF_BYTES = 0xffff;
export const utfFraming = { measure: lengthPrefixed(2), limitBytes: 2 + MAX_UTF_BYTES };

const WELL_FORMED = /^(?:[\0-\x7f]|[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2})*$/;

function modified(text: string): string {
  return text.replace(/[^\x01-\x7f]/g, (character) => {
    const unit = character.charCodeAt(0);
    const last = 0x80 | (unit & 0x3f);
    return unit < 0x800
      ? String.fromCharCode(0xc0 | (unit >> 6), last)
      : String.fromCharCode(0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), last);
  });
}

export function utfLength(text: string): number {
  return modified(text).length;
}

/** Throws when the text takes more than MAX_UTF_BYTES. */
export function writeUtf(text: string): Buffer {
  const frame = Buffer.from(`\0\0${modified(text)}`, 'latin1');
  frame.writeUInt16BE(frame.length - 2);
  return frame;
}

/** The text of a frame, or nothing where Java would throw. */
export function readUtf(frame: Buffer): string | undefined {
  const bytes = frame.toString('latin1', 2);
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  if (!WELL_FORMED.test(bytes)) return undefined;
  return bytes.replace(/[\xc0-\xef][\x80-\xbf]+/g, (sequence) => {
    const [first = 0, ...rest] = Buffer.from(sequence, 'latin1');
    const high = first & (rest.length === 1 ? 0x1f : 0x0f);
    return String.fromCharCode(rest.reduce((unit, byte) => (unit << 6) | (byte & 0x3f), high));
  });
}
