import * as z from 'zod';

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const PATTERN = /^(\d+(?:\.\d+)?) ?(ms|s|m|h)$/;
/** Real timers stop working at 2³¹ ms, a little under 25 days. */
const MAX_MS = 500 * 3_600_000;
const HINT = 'expected a time with its unit, such as 20ms, 1.5s, 5m or 1h';

/** A time as people write it, read into milliseconds. Give a default with `.prefault('5s')`. */
export const duration = z
  .union([z.string().regex(PATTERN, HINT), z.literal(0)], HINT)
  .transform((written) => {
    const [, amount = 0, unit = 'ms'] = PATTERN.exec(String(written)) ?? [];
    return Number(amount) * (UNIT_MS[unit] ?? 1);
  })
  .refine((ms) => ms <= MAX_MS, 'expected at most 500h');

/** The shortest exact way to write a time. */
export function formatDuration(ms: number): string {
  return ms > 0 && ms % 1000 === 0 ? `${ms / 1000}s` : `${ms}ms`;
}
