import { assertEvent, assign, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import { same } from '../../engines/compass.js';
import { MAX_TEXT, type Downlink, type Movement, type Uplink } from '../codec.js';
import { learn, LOST, type Bearings } from '../rules/bearings.js';
import {
  codesFor,
  isHopeless,
  isInteger,
  parsePosition,
  RECHARGING_MS,
  TARGET,
} from '../rules/index.js';
import type { Pilot } from '../rules/pilots.js';

interface Input {
  readonly pilot: Pilot;
  readonly tripLimitMs: number;
}

interface Context extends Input {
  readonly name: string;
  readonly codes: { readonly server: number; readonly client: number };
  readonly bearings: Bearings;
  /** The command that the robot is to answer. */
  readonly command: Movement;
}

const psi = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Uplink | LinkEvent | Silence,
    emitted: {} as Effect<Downlink>,
  },
  delays: { rechargingTimeout: RECHARGING_MS, tripLimit: ({ context }) => context.tripLimitMs },
  guards: {
    tooLong: ({ event }, max: number) => {
      assertEvent(event, ['message', 'partial']);
      return event.type === 'partial' ? isHopeless(event.text, max) : event.text.length > max;
    },
    notANumber: ({ event }) => {
      assertEvent(event, 'message');
      return !isInteger(event.text);
    },
    unknownKey: ({ context, event }) => {
      assertEvent(event, 'message');
      return !codesFor(context.name, Number(event.text));
    },
    wrongCode: ({ context, event }) => {
      assertEvent(event, 'message');
      return Number(event.text) !== context.codes.client;
    },
    underWay: ({ event }) => {
      assertEvent(event, 'message');
      const position = event.text.length <= MAX_TEXT.position && parsePosition(event.text);
      return Boolean(position && !same(position, TARGET));
    },
    notAPosition: ({ event }) => {
      assertEvent(event, 'message');
      return !parsePosition(event.text);
    },
  },
  actions: {
    keepName: assign(({ event }) => {
      assertEvent(event, 'message');
      return { name: event.text };
    }),
    keepKey: assign(({ context, event }) => {
      assertEvent(event, 'message');
      return { codes: codesFor(context.name, Number(event.text)) ?? context.codes };
    }),
    plan: assign(({ context, event }) => {
      assertEvent(event, 'message');
      const position = parsePosition(event.text);
      const bearings = position ? learn(context.bearings, context.command, position) : LOST;
      return { bearings, command: context.pilot(bearings) };
    }),
    confirm: send(({ context }) => ({ type: 'confirmation', code: context.codes.server })),
    steer: send(({ context }) => ({ type: context.command })),
  },
});

const refuse = (state: string, rule: string) =>
  ({ target: `#session.${state}`, actions: blame(rule) }) as const;
const tooLong = (what: keyof typeof MAX_TEXT) =>
  ({
    guard: { type: 'tooLong', params: MAX_TEXT[what] },
    ...refuse('syntaxError', `a ${what} is at most ${MAX_TEXT[what]} bytes long`),
  }) as const;
const notANumber = {
  guard: 'notANumber',
  ...refuse('syntaxError', 'a number is digits, after an optional minus'),
} as const;

/** The server's side of one robot's trip. */
export const session = psi.createMachine({
  id: 'session',
  context: ({ input }) => ({
    pilot: input.pilot,
    tripLimitMs: input.tripLimitMs,
    name: '',
    codes: { server: 0, client: 0 },
    bearings: LOST,
    command: 'turnLeft',
  }),
  after: { tripLimit: refuse('timedOut', 'a trip ends within the server’s tripLimit') },
  initial: 'listening',
  states: {
    listening: {
      initial: 'awaitingName',
      on: {
        silence: refuse('timedOut', 'a robot is never silent for a second'),
        recharging: 'recharging',
        fullPower: refuse('logicError', 'FULL POWER comes only after RECHARGING'),
      },
      states: {
        awaitingName: {
          on: {
            partial: tooLong('name'),
            message: [
              tooLong('name'),
              {
                target: 'awaitingKey',
                actions: ['keepName', send({ type: 'keyRequest' })],
              },
            ],
          },
        },
        awaitingKey: {
          on: {
            partial: tooLong('key'),
            message: [
              tooLong('key'),
              notANumber,
              { guard: 'unknownKey', ...refuse('keyOutOfRange', 'a key id is from 0 to 4') },
              { target: 'awaitingConfirmation', actions: ['keepKey', 'confirm'] },
            ],
          },
        },
        awaitingConfirmation: {
          on: {
            partial: tooLong('confirmation'),
            message: [
              tooLong('confirmation'),
              notANumber,
              {
                guard: 'wrongCode',
                ...refuse('loginFailed', 'the confirmation is the hash plus the client key'),
              },
              { target: 'navigating', actions: [send({ type: 'ok' }), 'plan', 'steer'] },
            ],
          },
        },
        navigating: {
          on: {
            partial: tooLong('position'),
            message: [
              { guard: 'underWay', actions: ['plan', 'steer'] },
              tooLong('position'),
              {
                guard: 'notAPosition',
                ...refuse('syntaxError', 'a movement is answered with OK x y'),
              },
              { target: 'awaitingSecret', actions: send({ type: 'pickUp' }) },
            ],
          },
        },
        awaitingSecret: {
          on: {
            // The codec frames nothing longer than a secret, so one that is too long is `partial`.
            partial: tooLong('secret'),
            message: '#session.loggedOut',
          },
        },
        resume: { type: 'history' },
      },
    },
    recharging: {
      after: { rechargingTimeout: refuse('timedOut', 'recharging ends within five seconds') },
      on: {
        fullPower: 'listening.resume',
        partial: {
          ...tooLong('power'),
          ...refuse('logicError', 'only FULL POWER follows RECHARGING'),
        },
        message: refuse('logicError', 'only FULL POWER follows RECHARGING'),
        recharging: refuse('logicError', 'only FULL POWER follows RECHARGING'),
      },
    },
    loggedOut: { type: 'final', entry: send({ type: 'logout' }) },
    loginFailed: { type: 'final', entry: send({ type: 'loginFailed' }) },
    syntaxError: { type: 'final', entry: send({ type: 'syntaxError' }) },
    logicError: { type: 'final', entry: send({ type: 'logicError' }) },
    keyOutOfRange: { type: 'final', entry: send({ type: 'keyOutOfRange' }) },
    timedOut: { type: 'final' },
  },
});
