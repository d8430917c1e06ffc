// What a person would make of a reply that is not to the letter of the spec.
import { quoted } from '../../../actors/printable.js';
import { isFields, isList, lineOf, parseFields } from './json.js';
import type { Response } from './messages.js';
import { parseResponse } from './responses.js';

const QUOTED_BYTES = 300;

/** A reply that is neither a view nor an action's usual result carries its line, for a verdict to quote. */
export type LooseResponse = Response & { readonly quote?: string };

/** Also reads `objects` that are JSON text, and an error without a `result`. */
export function parseLoosely(line: Buffer): LooseResponse {
  const plain = parseResponse(line);
  const quote = (response: Response): LooseResponse => ({
    ...response,
    quote: quoted(line, QUOTED_BYTES),
  });
  if (plain.type !== 'ok') return quote(plain);
  const { objects, message } = plain.data;
  if (objects?.length || isOutcome(message)) return plain;
  const { result, data, state } = parseFields(line) ?? {};
  if (message && !result && !state) return quote({ type: 'error', message });
  const listed = unwrapped(isFields(data) ? data.objects : undefined);
  if (!isList(listed)) return quote(plain);
  const again = parseResponse(lineOf({ data: { objects: listed.map(unwrapped) } }));
  const seen = again.type === 'ok' ? again.data.objects : undefined;
  // A list of which nothing can be read is not an empty view.
  if (!seen?.length && listed.length > 0)
    return quote({ ...plain, data: { ...plain.data, objects: undefined } });
  return { ...plain, data: { ...plain.data, objects: seen } };
}

function isOutcome(message = ''): boolean {
  return /^(Done|Obstructed|Fell|Mine|Hit|Miss)$|edge$/i.test(message);
}

function unwrapped(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return undefined;
  }
}
