import { assign, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import type { Downlink, Reply, Uplink } from '../codec/messages.js';
import type { Note } from '../notes.js';
import {
  admits,
  checksumOf,
  DEADLINE_MS,
  NO_CREDENTIALS,
  withName,
  withPassword,
  type Credentials,
} from '../rules.js';
import type { FileStore } from './file-store.js';

interface Context {
  readonly store: FileStore;
  readonly credentials: Credentials;
  /** Of the photo so far. */
  readonly checksum: number;
}

type Heard = Uplink | LinkEvent | { type: 'stored' } | { type: 'noRoom' };

const bytesIn = (event: Heard): Buffer => ('bytes' in event ? event.bytes : Buffer.alloc(0));

const satellite = setup({
  types: {
    input: {} as { store: FileStore },
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Downlink, Note>,
  },
  delays: { deadline: DEADLINE_MS },
  guards: {
    lineEnds: ({ event }) => 'last' in event && event.last,
    admitted: ({ context }) => admits(context.credentials),
    checksumMatches: ({ context, event }) => 'sum' in event && event.sum === context.checksum,
  },
  actions: {
    say: emit((_, type: Reply) => ({ type: 'send' as const, message: { type } })),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    noteNoRoom: emit({ type: 'note', note: { type: 'noRoom' } }),
    addToName: assign({
      credentials: ({ context, event }) => withName(context.credentials, bytesIn(event)),
    }),
    addToPassword: assign({
      credentials: ({ context, event }) => withPassword(context.credentials, bytesIn(event)),
    }),
    log: enqueueActions(({ context: { store, credentials }, event, enqueue }) => {
      if (event.type !== 'info') return;
      if (!store.log(credentials.name, event)) enqueue.raise({ type: 'noRoom' });
      else if (event.last) enqueue.raise({ type: 'stored' });
    }),
    startSum: assign({ checksum: 0 }),
    addToSum: assign({
      checksum: ({ context, event }) => checksumOf(bytesIn(event), context.checksum),
    }),
    write: enqueueActions(({ context, event, enqueue }) => {
      if (!context.store.write(bytesIn(event))) enqueue.raise({ type: 'noRoom' });
    }),
    keep: enqueueActions(({ context, enqueue }) =>
      enqueue.raise({ type: context.store.keep() ? 'stored' : 'noRoom' }),
    ),
    discard: ({ context }) => context.store.discard(),
  },
});

const say = (params: Reply) => ({ type: 'say', params }) as const;
const blame = (params: string) => ({ type: 'blame', params }) as const;

/** The satellite's side of one robot's connection. */
export const session = satellite.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, credentials: NO_CREDENTIALS, checksum: 0 }),
  initial: 'open',
  states: {
    open: {
      after: { deadline: 'timedOut' },
      on: { noRoom: 'full' },
      initial: 'awaitingName',
      states: {
        awaitingName: {
          entry: say('login'),
          on: {
            name: [
              { guard: 'lineEnds', target: 'awaitingPassword', actions: 'addToName' },
              { actions: 'addToName' },
            ],
          },
        },
        awaitingPassword: {
          entry: say('askPassword'),
          on: {
            password: [
              { guard: 'lineEnds', target: 'verifying', actions: 'addToPassword' },
              { actions: 'addToPassword' },
            ],
          },
        },
        verifying: {
          always: [
            { guard: 'admitted', target: 'ready', actions: say('ok') },
            '#session.loginFailed',
          ],
        },
        ready: {
          on: {
            info: { target: 'readingInfo', actions: 'log' },
            foto: { target: 'readingPhoto', actions: 'startSum' },
            garbled: '#session.syntaxError',
          },
        },
        readingInfo: {
          on: { info: { actions: 'log' }, stored: { target: 'ready', actions: say('ok') } },
        },
        readingPhoto: {
          on: {
            data: { actions: ['addToSum', 'write'] },
            checksum: [
              { guard: 'checksumMatches', actions: 'keep' },
              {
                target: 'ready',
                actions: [
                  'discard',
                  say('badChecksum'),
                  blame('a checksum is the sum of the photo’s bytes'),
                ],
              },
            ],
            stored: { target: 'ready', actions: say('ok') },
          },
        },
      },
    },
    loginFailed: {
      type: 'final',
      entry: [
        say('loginFailed'),
        blame('a name starts with Robot, and the password is the sum of its bytes'),
      ],
    },
    syntaxError: {
      type: 'final',
      entry: [say('syntaxError'), blame('a message starts with "INFO " or "FOTO <length> "')],
    },
    timedOut: {
      type: 'final',
      entry: [say('timeout'), blame('a robot hangs up within 45 seconds')],
    },
    // The protocol has no reply for this, and a 300 would only bring the photo again.
    full: { type: 'final', entry: 'noteNoRoom' },
  },
});
