import * as z from 'zod';
import { InputError } from '../input-error.js';
import { locatedText } from '../programs/location.js';

const place = z.object({ file: z.string(), line: z.number() });
const failure = z.object({
  errors: z.array(z.object({ text: z.string(), location: place.nullable() })),
});

/** Why a user's file could not be loaded, in one line: esbuild's first complaint, or what it threw. */
export function compilerError(file: string, error: unknown): InputError {
  const [first] = failure.safeParse(error).data?.errors ?? [];
  const where = first?.location ? ` (${first.location.file}:${first.location.line})` : '';
  const reason = first ? first.text + where : locatedText(error);
  return new InputError(`cannot load ${file}: ${reason.replace(/\s+/g, ' ').slice(0, 400)}`);
}
