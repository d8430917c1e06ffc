import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

const SLOW = '**/*.slow.test.ts';

export default defineConfig(({ mode }) => ({
  // Vitest would pick XState's development build, which takes `host.spawn` in an action for a mistake.
  resolve: { alias: { xstate: resolve('node_modules/xstate/dist/xstate.cjs.mjs') } },
  test: {
    // Long runs, searches for planted bugs, and tests that start many processes are for `npm run test:slow`.
    include:
      mode === 'slow' ? [`test/${SLOW}`] : ['test/**/*.test.{ts,tsx}', 'examples/**/*.test.ts'],
    exclude: mode === 'slow' ? [] : [SLOW],
    // No test changes a module, so the files of one worker can share them.
    isolate: false,
    // One more than there are cores, since tests on real sockets mostly wait.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 120_000,
    setupFiles: ['test/support/seeded.ts'],
  },
}));
