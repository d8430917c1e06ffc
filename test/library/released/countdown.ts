// A world as it was written for version 0.1.0, with callbacks. It must keep working unchanged.
import {
  defineBot,
  defineWorld,
  dial,
  endingWith,
  frames,
  listen,
  wire,
  type Codec,
  type LinkEvent,
  type Outgoing,
} from 'botworlds';
import { assign, emit, setup } from 'xstate';

type Count = { type: 'count'; n: number };

const codec: Codec<Count, Count> = {
  decode: frames({
    measure: endingWith('\n'),
    limitBytes: 4,
    parse: (line) => ({ type: 'count', n: Number(line.toString()) }),
  }),
  encode: ({ n }) => Buffer.from(`${n}\n`),
};

const counter = setup({
  types: {
    context: {} as { n: number },
    events: {} as Count | LinkEvent,
    emitted: {} as Outgoing<Count>,
  },
  actions: {
    say: emit(({ context }) => ({
      type: 'send' as const,
      message: { type: 'count' as const, n: context.n },
    })),
  },
});

const session = counter.createMachine({
  id: 'session',
  context: { n: 0 },
  initial: 'waiting',
  states: {
    waiting: {
      after: { 5000: 'done' },
      on: { count: { target: 'counting', actions: assign({ n: ({ event }) => event.n }) } },
    },
    counting: {
      entry: 'say',
      after: {
        10: [
          {
            guard: ({ context }) => context.n > 0,
            target: 'counting',
            reenter: true,
            actions: assign({ n: ({ context }) => context.n - 1 }),
          },
          { target: 'done' },
        ],
      },
    },
    done: { type: 'final' },
  },
});

const rocket = counter.createMachine({
  id: 'rocket',
  context: { n: 5 },
  initial: 'fuelled',
  states: {
    fuelled: {
      entry: 'say',
      on: { count: { guard: ({ event }) => event.n === 0, target: 'launched' } },
    },
    launched: { type: 'final' },
  },
});

export const countdown = defineWorld<Count>({
  name: 'countdown',
  transport: 'tcp',
  server: (host, { address }) =>
    listen(host, address, (connection) => wire(host, connection, session, { input: {}, codec })),
  bots: {
    rocket: defineBot((host, { peers }) => {
      for (const server of peers) {
        dial(host, server, (connection) => {
          const onEnd = (): void => {
            const ok = actor.getSnapshot().matches('launched');
            host.finish({ ok, text: ok ? 'launched' : 'lost the connection' });
          };
          const actor = wire(host, connection, rocket, { input: {}, codec, onEnd });
        });
      }
    }),
  },
  invariants(_, violate) {
    const last = new Map<string, number>();
    return {
      see(entry) {
        if (entry.type !== 'heard' || entry.host === 'server') return;
        const due = (last.get(entry.link) ?? entry.message.n + 1) - 1;
        if (entry.message.n !== due)
          violate('one-by-one', `${entry.host} heard ${entry.message.n}, not ${due}`);
        last.set(entry.link, entry.message.n);
      },
    };
  },
});
