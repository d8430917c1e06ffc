import * as z from 'zod';
import type { WorldModule } from '../bots/world-module.js';
import { plainReporter } from './plain-reporter.js';

/** The world with no protocol: for a user's own server and clients, and for a `proxy` that is given none. */
export const RAW: WorldModule = {
  world: {
    name: 'raw',
    summary: 'No protocol: your own --server and --client, over TCP or UDP',
    transport: 'tcp',
    port: 7000,
    settings: z.strictObject({}),
    server: { start: () => undefined },
    invariants: () => ({ see: () => undefined }),
    reporter: plainReporter,
  },
  bots: {},
  scenario: {},
};
