import { isUtf8 } from 'node:buffer';
import type { Mishap, Tagged } from '../actors/journal.js';
import { quoted } from '../actors/printable.js';
import { cutText } from '../worlds/engines/console/text.js';
import type { World } from '../worlds/world.js';

const MAX_ITEMS = 12;
const MAX_TEXT = 200;

/** Protocols of octets hold a text as its bytes, one to a character. */
function asText(description: string): string {
  return description.replace(/[\x80-\xff]+/g, (octets) => {
    const bytes = Buffer.from(octets, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : octets;
  });
}

/** A message in one line. The text is still the peer's: escape it where it is shown. */
export function describeMessage(world: World, message: Tagged): string {
  if (message.type === 'undecoded' && 'text' in message) return String(message.text);
  try {
    if (world.describe) return asText(world.describe(message));
  } catch {
    // An older release's message, from a trace: its fields will do.
  }
  const fields = Object.entries(message).filter(
    ([key, value]) => key !== 'type' && value !== undefined,
  );
  return [
    message.type,
    ...fields.map(([key, value]) => `${key}=${describeField(key, value)}`),
  ].join(' ');
}

function describeField(key: string, value: unknown, depth?: number): string {
  return key === 'password' && value ? '…' : describeValue(value, depth);
}

/** Plain data in short. Objects of a class show only that class, so a Secret shows nothing. */
export function describeValue(value: unknown, depth = 3): string {
  if (typeof value === 'string')
    return /^[\w.:#-]{1,40}$/.test(value)
      ? value
      : JSON.stringify(cutText(value, MAX_TEXT, ({ length }) => length));
  if (typeof value === 'number') return String(Math.round(value * 1000) / 1000);
  if (typeof value === 'function') return 'fn';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Buffer.isBuffer(value)) return value.length > 16 ? `(${value.length} bytes)` : quoted(value);
  if (value instanceof Map || value instanceof Set) return `(${value.size} items)`;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype)
    return `(${value.constructor?.name})`;
  if (depth === 0) return '…';
  const items = Array.isArray(value)
    ? value.slice(0, MAX_ITEMS + 1).map((item) => describeValue(item, depth - 1))
    : Object.entries(value)
        .slice(0, MAX_ITEMS + 1)
        .map(([key, item]) => `${key}:${describeField(key, item, depth - 1)}`);
  const inside = (items.length > MAX_ITEMS ? items.with(MAX_ITEMS, '…') : items).join(' ');
  return Array.isArray(value) ? `[${inside}]` : `{${inside}}`;
}

export function describeMishap({
  drop,
  reset,
  delay,
  duplicate,
  merge,
  split,
  corrupt,
}: Mishap): string {
  return [
    drop && 'dropped',
    reset && 'reset',
    delay !== undefined && `${delay} ms late`,
    duplicate !== undefined && 'duplicated',
    merge !== undefined && 'merged',
    split && `split at ${split.join(',')}`,
    corrupt !== undefined && 'corrupted',
  ]
    .filter(Boolean)
    .join(', ');
}
