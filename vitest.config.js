import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Without `development`: the tests meet the XState build that users get.
  ssr: { resolve: { conditions: ['node', 'import'] } },
  test: {
    include: ['test/**/*.test.{ts,tsx}', 'examples/**/*.test.ts'],
    // No test changes a module, so the files of one worker can share them.
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 60_000,
    setupFiles: ['test/support/seeded.ts'],
  },
});
