import * as z from 'zod';
import type { WorldModule } from '../../bots/world-module.js';

/** Stands in for a world when `proxy` is given none: bytes that nobody decodes. */
export const RAW: WorldModule = {
  world: {
    name: 'raw',
    summary: 'Bytes that are not decoded',
    transport: 'tcp',
    port: 0,
    settings: z.strictObject({}),
    server: { start: () => undefined },
    invariants: () => ({ see: () => undefined }),
    reporter: () => ({
      see: () => undefined,
      outcome: () => ({}),
      summary: () => [],
      scene: () => [],
    }),
  },
  bots: {},
};
