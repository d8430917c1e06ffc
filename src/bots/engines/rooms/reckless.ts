import { pipe, tap } from 'rxjs';
import { assign, enqueueActions, setup } from 'xstate';
import { attach } from '../../../actors/attach.js';
import type { Tagged, Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Random } from '../../../actors/random.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { remember } from '../../../worlds/engines/recent.js';
import { codecOf, type Protocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import type { Bot } from '../../world-module.js';
import { nickname } from '../small-talk.js';

const MAX_HEARD = 32;
const MAX_AT_ONCE = 4;

/** What a reckless bot's next requests are drawn from. */
export interface DrawInput<S, M> {
  readonly random: Random;
  readonly settings: S;
  /** Its own, and those of the other bots of the run. */
  readonly name: string;
  readonly others: readonly string[];
  /** The latest that the server sent. */
  readonly heard: readonly M[];
  readonly isFirst: boolean;
}

/** A request's bytes, beside what a server will make of them. */
type Framed = Tagged & { readonly frame: Buffer };

interface RecklessInput {
  readonly draw: () => readonly Framed[];
  readonly bursts: number;
  readonly meanPauseMs: number;
  readonly random: Random;
}

/** Sends bursts of requests, waits for no answer, and goes without a word. */
export const reckless = setup({
  types: {
    input: {} as RecklessInput,
    context: {} as RecklessInput,
    events: {} as LinkEvent | Tagged,
    emitted: {} as { type: 'send'; message: Framed },
    output: {} as Verdict,
  },
  delays: { pause: ({ context }) => context.random.int(1, 2 * context.meanPauseMs + 1) },
  guards: { hasMore: ({ context }) => context.bursts > 0 },
  actions: {
    burst: enqueueActions(({ context, enqueue }) => {
      for (let left = context.random.int(1, MAX_AT_ONCE); left > 0; left--) {
        for (const message of context.draw()) enqueue.emit({ type: 'send', message });
      }
    }),
    count: assign({ bursts: ({ context }) => context.bursts - 1 }),
  },
}).createMachine({
  id: 'reckless',
  context: ({ input }) => input,
  output: ({ context: { bursts } }) =>
    bursts > 0
      ? { ok: false, text: 'was disconnected' }
      : { ok: true, text: 'sent all that it drew' },
  initial: 'sending',
  states: {
    sending: {
      entry: ['burst', 'count'],
      after: {
        pause: [{ guard: 'hasMore', target: 'sending', reenter: true }, { target: 'gone' }],
      },
      on: { disconnected: 'gone' },
    },
    gone: { type: 'final' },
  },
});

/** `draw` gives one request or a few, sound or not, as bytes. */
export function recklessBot<S extends BotSettings, M extends Tagged>(
  protocol: Protocol<S, M>,
  draw: (input: DrawInput<S, M>) => readonly Buffer[],
): Bot<S> {
  return {
    summary: 'Sends random requests, sound or not, small or large, and waits for no answer',
    start(host, config) {
      const { random } = host;
      const { settings, roster } = config;
      const format = protocol.format(settings);
      const name = settings.name ?? nickname(host.name, 10);
      const others = roster.flatMap((member) => (member.bot ? nickname(member.name, 10) : []));
      const heard: M[] = [];
      let draws = 0;
      const input: RecklessInput = {
        draw: () =>
          draw({ random, settings, name, others, heard, isFirst: draws++ === 0 }).map((frame) => ({
            ...format.parseRequest(frame),
            frame,
          })),
        bursts: settings.remarks,
        meanPauseMs: Math.round(settings.pause),
        random,
      };
      const codec = { ...codecOf(format, 'client'), encode: ({ frame }: Framed) => frame };
      host.subscribe(connect(host, serverOf(config)), (connection) => {
        const decode = pipe(
          codec.decode,
          tap((reply) => remember(heard, reply, MAX_HEARD)),
        );
        const running = attach(host, connection, reckless, { input, codec: { ...codec, decode } });
        host.subscribe(running.done$, (verdict) => host.finish(verdict));
      });
    },
  };
}

/** Mostly the sound thing, and now and then one of the others. */
export function mostly<T>(random: Random, sound: T, ...others: readonly T[]): T {
  return random.chance(0.88) ? sound : random.pick(others);
}

export function times<T>(count: number, make: (n: number) => T): T[] {
  return Array.from({ length: count }, (_, n) => make(n));
}
