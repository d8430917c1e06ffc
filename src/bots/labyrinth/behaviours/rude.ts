import { mergeMap } from 'rxjs';
import { assign, emit, setup } from 'xstate';
import { attach } from '../../../actors/attach.js';
import type { Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Random } from '../../../actors/random.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import {
  clientCodec,
  DIRECTIONS,
  type Command,
  type Reply,
} from '../../../worlds/labyrinth/codec.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';

const MAX_WRITES = 50;
/** The share of its last words that are a flood, which costs as much as several games. */
const FLOOD_CHANCE = 0.1;

const NAMES = ['Player 1', 'Player 2', 'Player 3', ' Zoë\tB', 'é'.repeat(70)];
const MOVES = DIRECTIONS.map((direction) => `MOVE ${direction}`);
const ATTACKS = DIRECTIONS.map((direction) => `ATTACK ${direction}`);
const SHOUTS = ['SHOUT Oi!', 'SHOUT  a\rWIN\x1b b', 'SHOUT'];
const JUNK = ['', ' ', 'DANCE N', 'look', ' LOOK', 'LOOK N', 'MOVE', 'MOVE NE', 'ATTACK e', 'WIN'];
const ODDITIES = ['HELLO', 'HELLO \x07', 'HELLO Again', 'LOOK \r', '?'.repeat(1023)];
const KINDS = [
  MOVES,
  MOVES,
  MOVES,
  ATTACKS,
  ['PICKUP'],
  ['LOOK'],
  ['ENDTURN'],
  SHOUTS,
  JUNK,
  ODDITIES,
];

interface Context {
  readonly random: Random;
  readonly thinkMs: number;
  readonly writesLeft: number;
}

function firstWords(random: Random): string[] {
  return [random.pick([`HELLO ${random.pick(NAMES)}`, random.pick(ODDITIES), 'SHOUT Who am I?'])];
}

function anyWords(random: Random): string[] {
  return Array.from({ length: random.int(1, 4) }, () => random.pick(random.pick(KINDS)));
}

function lastWords(random: Random): string[] {
  if (random.chance(FLOOD_CHANCE)) return Array<string>(5001).fill('?');
  return random.pick([['LOOK'], ['LOOK'], ['?'.repeat(1024)], Array<string>(101).fill('SHOUT Oi')]);
}

const say = (words: (random: Random) => string[]) => ({ type: 'say', params: { words } }) as const;

/** Heeds nothing that it is told, and in the end waits to be thrown out. */
export const rude = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Reply | LinkEvent,
    emitted: {} as Effect<Command>,
  },
  delays: { think: ({ context }) => context.thinkMs },
  guards: { hasMore: ({ context }) => context.writesLeft > 0 },
  actions: {
    // The text of an invalid command is written as it is, so one can carry several lines.
    say: emit(({ context }, { words }: { words: (random: Random) => string[] }) => ({
      type: 'send' as const,
      message: { type: 'invalid' as const, text: words(context.random).join('\n'), rule: '' },
    })),
    count: assign({ writesLeft: ({ context }) => context.writesLeft - 1 }),
  },
}).createMachine({
  id: 'rude',
  context: ({ input }) => input,
  entry: say(firstWords),
  initial: 'pestering',
  states: {
    pestering: {
      after: {
        think: [
          {
            guard: 'hasMore',
            target: 'pestering',
            reenter: true,
            actions: ['count', say(anyWords)],
          },
          { target: 'silent', actions: say(lastWords) },
        ],
      },
    },
    silent: {},
  },
});

export const rudeBot: Program<Settings, Note> = {
  start(host, config) {
    const { random } = host;
    const input = { random, thinkMs: config.settings.think, writesLeft: random.int(0, MAX_WRITES) };
    const ended$ = connect(host, serverOf(config)).pipe(
      mergeMap(
        (connection) => attach(host, connection, rude, { input, codec: clientCodec }).ended$,
      ),
    );
    host.subscribe(ended$, () => host.finish({ ok: true, text: 'was thrown out' }));
  },
};
