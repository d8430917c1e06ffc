import { assign, enqueueActions, setup } from 'xstate';
import { send } from '../../../actors/effects.js';
import { line } from '../../../worlds/irc/codec/index.js';
import { MAX_SERVERS } from '../../../worlds/irc/rules/index.js';
import type { BehaviourInput, Observation, Task } from './bot.js';

export const operator = setup({
  types: {
    input: {} as BehaviourInput,
    context: {} as BehaviourInput & { readonly servers: readonly string[] },
    events: {} as Observation,
    emitted: {} as Task,
  },
  guards: { hasLinks: ({ context }) => context.servers.length > 0 },
  actions: {
    logIn: enqueueActions(({ context, enqueue }) => {
      const [login] = context.logins();
      if (login) enqueue(send(login));
    }),
  },
}).createMachine({
  id: 'operator',
  context: ({ input }) => ({ ...input, servers: [] }),
  on: { lost: '.offline', act: '.listingLinks' },
  initial: 'offline',
  states: {
    offline: { on: { '001': 'loggingIn' } },
    loggingIn: { entry: 'logIn', on: { '381': 'resting' } },
    resting: {},
    listingLinks: {
      entry: [assign({ servers: [] }), send(line('LINKS'))],
      on: {
        '364': {
          actions: assign(({ context: { servers }, event }) => {
            const [, name = '', uplink] = event.params;
            return { servers: name === uplink ? servers : [...servers, name].slice(-MAX_SERVERS) };
          }),
        },
        '365': [{ guard: 'hasLinks', target: 'cuttingLink' }, 'resting'],
      },
    },
    cuttingLink: {
      entry: send(({ context }) =>
        line('SQUIT', context.random.pick(context.servers), 'Rerouting'),
      ),
    },
  },
});
