// Strings as java.io.DataInput describes them: a count of bytes in two, then modified UTF-8.

export const MAX_STRING_BYTES = 65_535;

export function lengthOfString(held: string): number | undefined {
  return held.length < 2 ? undefined : 2 + 256 * held.charCodeAt(0) + held.charCodeAt(1);
}

/** Nothing where Java would throw. */
export function stringIn(frame: string): string | undefined {
  let isSound = true;
  const groups = /[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]/g;
  const text = frame.slice(2).replace(groups, (group) => {
    const bits = (at: number, count: number): number => group.charCodeAt(at) % 2 ** count;
    if (group.length === 1) isSound = false;
    return String.fromCharCode(
      group.length === 2
        ? 64 * bits(0, 5) + bits(1, 6)
        : 4096 * bits(0, 4) + 64 * bits(1, 6) + bits(2, 6),
    );
  });
  return isSound ? text : undefined;
}

export function bytesOfString(text: string): number {
  const count = (units: RegExp): number => text.match(units)?.length ?? 0;
  return text.length + count(/[\0\x80-\uffff]/g) + count(/[\u0800-\uffff]/g);
}
