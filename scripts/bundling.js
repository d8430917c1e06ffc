import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const RXJS = dirname(createRequire(import.meta.url).resolve('rxjs/package.json'));

/** One file loads about twice as fast as its packages do. Those used rarely stay outside. */
export const BUNDLING = {
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // RxJS's default build is ES5, with its classes emulated.
  alias: { rxjs: join(RXJS, 'dist/esm/index.js') },
  external: [
    '@dagrejs/dagre',
    'bullmq',
    'esbuild',
    'ink',
    'ioredis',
    'openskill',
    'piscina',
    'react',
  ],
  // The bundled CommonJS packages call `require`.
  banner: {
    js: [
      "import { createRequire as requireFrom } from 'node:module';",
      'const require = requireFrom(import.meta.url);',
    ].join('\n'),
  },
  logLevel: 'warning',
};
