import { assertEvent, assign, emit, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Downlink, Uplink } from '../codec.js';
import {
  admits,
  checksumOf,
  DEADLINE_MS,
  NO_CREDENTIALS,
  withName,
  withPassword,
  type Credentials,
} from '../rules.js';
import type { FileRequest, FileResult } from './file-store.js';

interface Context {
  readonly credentials: Credentials;
  /** Of the photo so far. */
  readonly checksum: number;
}

/** The satellite's side of one robot's connection. */
export const session = setup({
  types: {
    context: {} as Context,
    events: {} as Uplink | LinkEvent | FileResult,
    emitted: {} as Effect<Downlink> | FileRequest,
  },
  delays: { deadline: DEADLINE_MS },
  guards: {
    lineEnds: ({ event }) => {
      assertEvent(event, ['name', 'password']);
      return event.last;
    },
    admitted: ({ context }) => admits(context.credentials),
    checksumMatches: ({ context, event }) => {
      assertEvent(event, 'checksum');
      return event.sum === context.checksum;
    },
  },
  actions: {
    addToLogin: assign(({ context, event }) => {
      assertEvent(event, ['name', 'password']);
      const add = event.type === 'name' ? withName : withPassword;
      return { credentials: add(context.credentials, event.bytes) };
    }),
    append: emit(({ context, event }) => {
      assertEvent(event, 'info');
      return { type: 'append' as const, robot: context.credentials.name, piece: event };
    }),
    startSum: assign({ checksum: 0 }),
    addToSum: assign(({ context, event }) => {
      assertEvent(event, 'data');
      return { checksum: checksumOf(event.bytes, context.checksum) };
    }),
    keep: emit({ type: 'keep' }),
  },
}).createMachine({
  id: 'session',
  context: { credentials: NO_CREDENTIALS, checksum: 0 },
  initial: 'open',
  states: {
    open: {
      after: { deadline: 'timedOut' },
      on: { noRoom: 'full' },
      initial: 'awaitingName',
      states: {
        awaitingName: {
          entry: send({ type: 'login' }),
          on: {
            name: [
              { guard: 'lineEnds', target: 'awaitingPassword', actions: 'addToLogin' },
              { actions: 'addToLogin' },
            ],
          },
        },
        awaitingPassword: {
          entry: send({ type: 'askPassword' }),
          on: {
            password: [
              { guard: 'lineEnds', target: 'verifying', actions: 'addToLogin' },
              { actions: 'addToLogin' },
            ],
          },
        },
        verifying: { always: [{ guard: 'admitted', target: 'accepted' }, '#session.loginFailed'] },
        accepted: { entry: send({ type: 'ok' }), always: 'ready' },
        ready: {
          on: {
            info: { target: 'readingInfo', actions: 'append' },
            foto: { target: 'readingPhoto', actions: 'startSum' },
            garbled: '#session.syntaxError',
          },
        },
        readingInfo: { on: { info: { actions: 'append' }, stored: 'accepted' } },
        readingPhoto: {
          on: {
            data: { actions: ['addToSum', emit(({ event }) => ({ ...event, type: 'write' }))] },
            checksum: [{ guard: 'checksumMatches', target: 'storingPhoto' }, 'badChecksum'],
          },
        },
        storingPhoto: { entry: 'keep', on: { stored: 'accepted' } },
        badChecksum: {
          entry: [
            emit({ type: 'discard' }),
            send({ type: 'badChecksum' }),
            blame('a checksum is the sum of the photo’s bytes'),
          ],
          always: 'ready',
        },
      },
    },
    loginFailed: {
      type: 'final',
      entry: [
        send({ type: 'loginFailed' }),
        blame('a name starts with Robot, and the password is the sum of its bytes'),
      ],
    },
    syntaxError: {
      type: 'final',
      entry: [
        send({ type: 'syntaxError' }),
        blame('a message starts with "INFO " or "FOTO <length> "'),
      ],
    },
    timedOut: {
      type: 'final',
      entry: [send({ type: 'timeout' }), blame('a robot hangs up within 45 seconds')],
    },
    // The protocol has no reply for this, and a 300 would only bring the photo again.
    full: { type: 'final' },
  },
});
