/** One file loads about twice as fast as its packages do. Those used rarely stay outside. */
export const BUNDLING = {
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // RxJS's default build is ES5, with its classes emulated.
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  external: ['bullmq', 'esbuild', 'ink', 'ioredis', 'openskill', 'piscina', 'react'],
  // The bundled CommonJS packages call `require`.
  banner: {
    js: [
      '#!/usr/bin/env node',
      "import { createRequire as requireFrom } from 'node:module';",
      'const require = requireFrom(import.meta.url);',
    ].join('\n'),
  },
  logLevel: 'warning',
};
