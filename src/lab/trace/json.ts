/** JSON that also carries Buffers, as `{"$bytes": base64}`, and bigints, as `{"$bigint": digits}`. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, converted: unknown) {
    const original = this[key];
    if (typeof original === 'bigint') return { $bigint: String(original) };
    if (!(original instanceof Uint8Array)) return converted;
    return {
      $bytes: Buffer.from(original.buffer, original.byteOffset, original.length).toString('base64'),
    };
  });
}

export function fromJson(text: string): unknown {
  return JSON.parse(text, (_, value: unknown) => {
    if (typeof value !== 'object' || value === null || Object.keys(value).length !== 1)
      return value;
    if ('$bytes' in value && typeof value.$bytes === 'string')
      return Buffer.from(value.$bytes, 'base64');
    const digits = '$bigint' in value ? value.$bigint : undefined;
    return typeof digits === 'string' && /^-?\d{1,400}$/.test(digits) ? BigInt(digits) : value;
  });
}
