import { quoted } from '../../actors/printable.js';
import type { Plan } from '../../lab/scenario/plan.js';
import { Secret } from '../../worlds/settings.js';

const HIDDEN = '[secret]';
/** A shorter one would be found in every word, and so give itself away. */
const MIN_LENGTH = 4;
/** Descriptions cut a text short, so this much of a secret's start is enough to find it. */
const START_LENGTH = 12;

/** Each line of each secret setting, in the forms that a description of a message may give it. */
export function secretsOf({ settings, roles }: Plan): string[] {
  const all = new Set([settings, ...roles.map((role) => role.settings)].flatMap(secretsIn));
  const lines = [...all].flatMap((secret) => secret.reveal().split('\n'));
  const forms = lines
    .map((line) => line.trim())
    .filter((line) => line.length >= MIN_LENGTH)
    .flatMap((text) => [
      text,
      JSON.stringify(text).slice(1, -1),
      quoted(Buffer.from(text), Infinity).slice(1, -1),
    ]);
  return [...new Set(forms)].sort((a, b) => b.length - a.length);
}

/** Some protocols send a password in the clear, and a page is made to be passed on. */
export function without(secrets: readonly string[], text: string): string {
  return secrets.reduce((rest, secret) => withoutOne(secret, rest), text);
}

function withoutOne(secret: string, text: string): string {
  const [before = '', ...rests] = text.split(secret.slice(0, START_LENGTH));
  const end = secret.slice(START_LENGTH);
  const afters = rests.map((rest) => {
    let length = 0;
    while (length < end.length && rest[length] === end[length]) length++;
    return rest.slice(length);
  });
  return [before, ...afters].join(HIDDEN);
}

function secretsIn(value: unknown): Secret[] {
  if (value instanceof Secret) return [value];
  if (typeof value !== 'object' || value === null) return [];
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isPlain ? Object.values(value).flatMap(secretsIn) : [];
}
