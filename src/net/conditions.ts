import * as z from 'zod';
import { duration } from '../actors/duration.js';
import { fraction } from '../actors/fraction.js';

const share = (what: string): z.ZodDefault<typeof fraction> =>
  fraction.default(0).describe(`The share of ${what}`);

/** How every link of a network behaves, in each direction. */
export const conditionsSchema = z.strictObject({
  latency: duration.prefault(0).describe('One way'),
  jitter: duration.prefault(0).describe('Up to this much more'),
  bandwidth: z.number().min(1).optional().describe('Bytes a second'),
  loss: share('packets lost; a stream resends them 200 ms later'),
  duplicate: share('datagrams that arrive twice'),
  reorder: share('datagrams held back by up to `lag`'),
  corrupt: share('datagrams with one bit flipped'),
  split: share('writes cut into pieces'),
  merge: share('writes that wait up to `lag` to arrive with the next ones'),
  stall: share('writes that hold their stream up for as much as `stallFor`'),
  reset: share('writes that reset their connection'),
  lag: duration.prefault('20ms').describe('The most that a held or copied packet is late'),
  stallFor: duration.prefault('500ms').describe('The longest stall'),
  ordered: z.boolean().default(false).describe('Datagrams never overtake one another'),
  until: duration.optional().describe('After this time only latency, jitter and bandwidth remain'),
});

export type Conditions = z.output<typeof conditionsSchema>;
export type WrittenConditions = z.input<typeof conditionsSchema>;

export const RANDOM_FAULTS = [
  'loss',
  'duplicate',
  'reorder',
  'corrupt',
  'split',
  'merge',
  'stall',
  'reset',
] as const;

export type FaultKind = (typeof RANDOM_FAULTS)[number] | 'partition' | 'crash';

/** Which faults the presets may use on a world. A scenario's own `net` and `faults` may use any. */
export interface Assumptions {
  /** What the protocol cannot survive, by its own design. */
  readonly never?: readonly FaultKind[];
  /**
   * What `hostile` adds only for a protocol that claims to survive it. `half-open` is a partition so
   * long that a sender gives up on its connection, while the other end knows nothing.
   */
  readonly also?: readonly ('corrupt' | 'crash' | 'half-open')[];
}
