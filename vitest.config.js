import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vitest would pick XState's development build, which takes `host.spawn` in an action for a mistake.
  resolve: { alias: { xstate: resolve('node_modules/xstate/dist/xstate.cjs.mjs') } },
  test: {
    include: ['test/**/*.test.{ts,tsx}', 'examples/**/*.test.ts'],
    // No test changes a module, so the files of one worker can share them.
    isolate: false,
    // One more than there are cores, since tests on real sockets mostly wait.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 60_000,
    setupFiles: ['test/support/seeded.ts'],
  },
});
