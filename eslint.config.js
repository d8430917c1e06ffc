import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { readdirSync } from 'node:fs';
import tseslint from 'typescript-eslint';

/** Each layer may import only those before it. */
const LAYERS = ['actors', 'net', 'worlds', 'bots', 'lab', 'ui', 'cli'];

const folders = (path) =>
  readdirSync(new URL(path, import.meta.url), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);
const WORLDS = folders('src/worlds').filter((name) => !['engines', 'checking'].includes(name));

const importsOf = (names, message) =>
  names.length > 0 ? [{ regex: `^\\.(.*/)?(${names.join('|')})/`, message }] : [];
const later = (layer) =>
  importsOf(LAYERS.slice(LAYERS.indexOf(layer) + 1), `Imports run one way: ${LAYERS.join(' ← ')}.`);
const otherWorlds = (own) =>
  importsOf(
    WORLDS.filter((name) => name !== own),
    'Only the catalogue names a world. Move what is shared to an engine.',
  );
const REAL = {
  regex:
    '^(node:)?(net|dgram|fs|dns|timers|child_process|worker_threads|perf_hooks)(/|$)|/net/sockets/',
  message: 'Use the Host.',
};
const CALLBACKS = { regex: '/actors/callbacks\\.js$', message: 'Join machines by streams.' };
const INDEPENDENT = 'An invariant shares no rule, table or constant with the code that it checks.';
const CHECKED = [
  {
    regex: '^\\..*/(rules|server|codec|view|checks|compass|framing)(/|\\.js$)',
    message: INDEPENDENT,
  },
  { regex: '^\\..*/(settings|notes)(/|\\.js$)', allowTypeImports: true, message: INDEPENDENT },
];
const DECODED = { selector: 'Literal[value="heard"]', message: 'An invariant reads the bytes.' };
const CASTS = {
  // XState's `types: { context: {} as Context }` is a declaration, not a cast.
  selector:
    'TSAsExpression:not([typeAnnotation.typeName.name="const"]):not(Property[key.name="types"] > ObjectExpression > Property > TSAsExpression)',
  message: 'Narrow the type or parse the value; do not cast.',
};
const UNWIRED = [
  ['Identifier[name=/^on(Emit|End)$/]', 'Use emitted$, done$ or ended$.'],
  ['Identifier[name=/^(queueScheduler|createActor)$/]', 'Use host.run: events wait their turn.'],
  ['CallExpression[callee.property.name="after"][arguments.0.value=0]', 'Events wait their turn.'],
  [
    'Property[key.name="after"] > ObjectExpression > Property[key.value=0]',
    'Events wait their turn.',
  ],
  [
    'MemberExpression[property.name=/^(actor|spawn)$/], MemberExpression[object.name="host"][property.name="actors"]',
    'Use the running machine’s streams.',
  ],
  [
    'MemberExpression[object.name="host"][property.name=/^(guard|enqueue|inTurn)$/]',
    'Use host.subscribe.',
  ],
  ['CallExpression[callee.property.name="subscribe"][arguments.length<2]', 'Use host.subscribe.'],
].map(([selector, message]) => ({ selector, message }));
const restrict = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: patterns.flat() }] },
});

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    // Protocols are made of control characters, and TypeScript already finds undefined names.
    rules: {
      'no-control-regex': 'off',
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-restricted-syntax': ['error', CASTS],
    },
  },
  ...LAYERS.map((layer) => restrict([`src/${layer}/**`], later(layer), otherWorlds())),
  restrict(['src/actors/**'], later('actors'), otherWorlds(), REAL),
  ...['worlds', 'bots'].map((layer) =>
    restrict([`src/${layer}/**`], later(layer), otherWorlds(), REAL, CALLBACKS),
  ),
  restrict(['src/net/memory/**'], later('net'), otherWorlds(), REAL),
  ...WORLDS.flatMap((world) =>
    ['worlds', 'bots'].map((layer) =>
      restrict([`src/${layer}/${world}/**`], later(layer), otherWorlds(world), REAL, CALLBACKS),
    ),
  ),
  ...[...WORLDS, 'engines'].map((world) =>
    restrict(
      [`src/worlds/${world}/**/invariants{.ts,/**}`],
      later('worlds'),
      otherWorlds(world),
      REAL,
      CHECKED,
    ),
  ),
  {
    files: ['src/{worlds,bots}/**'],
    // A check's client reads raw sockets, and is no machine.
    ignores: ['src/worlds/checking/**', '**/checks/**', '**/checks.ts'],
    rules: { 'no-restricted-syntax': ['error', CASTS, ...UNWIRED] },
  },
  {
    files: ['src/worlds/**/invariants{.ts,/**}'],
    rules: { 'no-restricted-syntax': ['error', CASTS, DECODED] },
  },
  {
    files: ['src/{actors,worlds,bots,net/memory}/**'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...[
          'Date',
          'performance',
          'process',
          'setTimeout',
          'setInterval',
          'setImmediate',
          'queueMicrotask',
        ].map((name) => ({
          name,
          message: 'Use the Host.',
        })),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Use host.random.' },
      ],
    },
  },
);
