import * as z from 'zod';
import type { Listing } from '../../bots/listing.js';

/** Stands in for a world when `proxy` is given none: bytes that nobody decodes. */
export const RAW: Listing = {
  world: {
    name: 'raw',
    summary: 'Bytes that are not decoded',
    transport: 'tcp',
    port: 0,
    settings: z.strictObject({}),
    server: { start: () => undefined },
    invariants: () => ({ see: () => undefined }),
    spectator: () => ({
      see: () => undefined,
      outcome: () => ({}),
      summary: () => [],
      scene: () => [],
    }),
  },
  bots: {},
};
