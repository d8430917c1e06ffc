export type Fields = Readonly<Record<string, unknown>>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

/** The JSON object on a line, if that is what it holds. */
export function parseFields(line: Buffer): Fields | undefined {
  try {
    const value: unknown = JSON.parse(line.toString().trim());
    return isFields(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Real clients and servers also write numbers as strings. */
export function integerIn(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isInteger(number) ? number : undefined;
}

export function countIn(value: unknown): number | undefined {
  const number = integerIn(value);
  return number !== undefined && number >= 0 ? number : undefined;
}

export function lineOf(value: object): Buffer {
  return Buffer.from(`${JSON.stringify(value)}\n`);
}
