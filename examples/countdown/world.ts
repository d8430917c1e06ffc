// A new world, from outside the package: a client names a number, and the server counts down.
import {
  accept,
  attach,
  connect,
  defineBot,
  defineWorld,
  endingWith,
  frames,
  send,
  silence,
  type Codec,
  type LinkEvent,
  type Outgoing,
} from 'botworlds';
import { from, mergeMap } from 'rxjs';
import { assign, setup } from 'xstate';

type Count = { type: 'count'; n: number };

const codec: Codec<Count, Count> = {
  decode: frames({
    measure: endingWith('\n'),
    limitBytes: 4,
    parse: (line) => ({ type: 'count', n: Number(line.toString()) }),
  }),
  encode: ({ n }) => Buffer.from(`${n}\n`),
};

const session = setup({
  types: {
    context: {} as { n: number },
    events: {} as Count | LinkEvent,
    emitted: {} as Outgoing<Count>,
  },
}).createMachine({
  id: 'session',
  context: { n: 0 },
  initial: 'waiting',
  states: {
    waiting: {
      after: { 5000: 'done' },
      on: { count: { target: 'counting', actions: assign({ n: ({ event }) => event.n }) } },
    },
    counting: {
      entry: send(({ context }) => ({ type: 'count', n: context.n })),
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

const rocket = setup({
  types: {
    context: {} as { left: number },
    events: {} as Count | LinkEvent | { type: 'silence' },
    emitted: {} as Outgoing<Count>,
    output: {} as { ok: boolean; text: string },
  },
}).createMachine({
  id: 'rocket',
  context: { left: 5 },
  output: ({ context: { left } }) =>
    left === 0 ? { ok: true, text: 'launched' } : { ok: false, text: `aborted at ${left}` },
  initial: 'fuelled',
  states: {
    fuelled: {
      entry: send(({ context }) => ({ type: 'count', n: context.left })),
      always: { guard: ({ context }) => context.left === 0, target: 'launched' },
      on: {
        count: { actions: assign({ left: ({ event }) => event.n }) },
        silence: 'aborted',
        disconnected: 'aborted',
      },
    },
    launched: { type: 'final' },
    aborted: { type: 'final' },
  },
});

export const countdown = defineWorld<Count>({
  name: 'countdown',
  transport: 'tcp',
  server(host, { address }) {
    host.subscribe(accept(host, address), (connection) => {
      attach(host, connection, session, { input: {}, codec });
    });
  },
  bots: {
    rocket: defineBot((host, { peers }) => {
      const verdict$ = from(peers).pipe(
        mergeMap((server) => connect(host, server)),
        mergeMap((connection) => {
          const running = attach(host, connection, rocket, { input: {}, codec });
          // Two seconds without a message are an event too.
          return running.receive(running.heard$.pipe(silence(2000, host.clock))).done$;
        }),
      );
      host.subscribe(verdict$, (verdict) => host.finish(verdict));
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

export default countdown;
