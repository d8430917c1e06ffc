import * as z from 'zod';
import { runsSchema } from '../sweep/seed.js';

export const QUEUE = 'botworlds';
/** How long Redis keeps what a sweep that was killed has left there. */
export const KEEP_SECONDS = 600;

export const jobSchema = z.object({
  release: z.string(),
  /** A hash of each piece of the user's code, by the flag that names it. */
  code: z.record(z.string(), z.string()),
  sweep: z.uuid(),
  batch: z.unknown(),
});

export type Job = z.output<typeof jobSchema>;

export const replySchema = z.object({
  jobId: z.string(),
  runs: runsSchema.default([]),
  refusal: z.string().optional(),
});

export type Reply = z.input<typeof replySchema>;

/**
 * The Redis list for a sweep's replies. A list keeps a reply that comes before the sweep listens,
 * which an event would not.
 */
export function repliesKey(sweep: string): string {
  return `${QUEUE}:replies:${sweep}`;
}
