import * as z from 'zod';

export { duration } from '../actors/duration.js';

// A user writes a path. The lab reads the file and puts its content in the scenario, so that a
// trace stands alone; the `file` mark tells it which settings to treat so.
const UNREAD = 'expected the content of the file, not its path';

export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** A text file in any common encoding, with its line ends made `\n`. */
export const textFile = z
  .union([z.string(), z.strictObject({ name: z.string(), text: z.string() })], 'expected a path')
  .meta({ file: 'text' })
  .transform((file, context): TextFile =>
    typeof file === 'string' ? reject(context, UNREAD) : file,
  );

export interface BinaryFile {
  readonly name: string;
  readonly bytes: Buffer;
}

export const binaryFile = z
  .union([z.string(), z.strictObject({ name: z.string(), base64: z.string() })], 'expected a path')
  .meta({ file: 'binary' })
  .transform((file, context): BinaryFile => {
    if (typeof file === 'string') return reject(context, UNREAD);
    return { name: file.name, bytes: Buffer.from(file.base64, 'base64') };
  });

/** For a world that stores what peers send. Its `storeLimit` gives this setting to the lab. */
export const storeLimit = z
  .int()
  .min(0)
  .default(4_000_000_000)
  .describe('The bytes that the folder for received files may hold, with what was there before');

/** Shows nothing when it is printed, traced or inspected. */
export class Secret {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  reveal(): string {
    return this.#text;
  }
}

/** Written as a path or as `env:NAME`. Only that reference is kept in a trace. */
export const secret = z
  .union([z.string(), z.instanceof(Secret)], 'expected a path, or env:NAME')
  .meta({ file: 'secret' })
  .transform((value, context) => (value instanceof Secret ? value : reject(context, UNREAD)));

/** Refuses a setting from inside a `transform`. */
export function reject(context: z.core.$RefinementCtx, message: string): never {
  context.addIssue({ code: 'custom', message });
  return z.NEVER;
}
