// For a protocol whose texts must be ASCII. A peer that knows no better shows the escapes.

/** Each other character as `\u` and four hex digits, as in JSON and Java. */
export function toAscii(text: string): string {
  return text.replace(
    /[^\0-\x7f]|\\(?=u[\da-fA-F]{4})/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function fromAscii(text: string): string {
  return text.replace(/\\u(005c|(?!00[0-7])[\da-f]{4})/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}
