import { assign, emit, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import { same } from '../../engines/compass.js';
import { MAX_TEXT, type Downlink, type Movement, type Uplink } from '../codec.js';
import { LOST, learn, type Bearings } from '../rules/bearings.js';
import {
  RECHARGING_MS,
  TARGET,
  TIMEOUT_MS,
  codesFor,
  isHopeless,
  parseInteger,
  parsePosition,
} from '../rules/index.js';
import type { Pilot } from '../rules/pilots.js';

interface Input {
  readonly pilot: Pilot;
  readonly tripLimitMs: number;
}

interface Context extends Input {
  readonly name: string;
  readonly clientCode: number | undefined;
  readonly bearings: Bearings;
  /** The command that the robot is to answer. */
  readonly command: Movement;
}

type Heard = Uplink | LinkEvent;

const textIn = (event: Heard): string => ('text' in event ? event.text : '');
const numberIn = (event: Heard): number => parseInteger(textIn(event)) ?? NaN;

const psi = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Downlink>,
  },
  delays: {
    timeout: TIMEOUT_MS,
    rechargingTimeout: RECHARGING_MS,
    tripLimit: ({ context }) => context.tripLimitMs,
  },
  guards: {
    tooLong: ({ event }, max: number) =>
      event.type === 'partial' ? isHopeless(event.text, max) : textIn(event).length > max,
    notANumber: ({ event }) => Number.isNaN(numberIn(event)),
    unknownKey: ({ context, event }) => !codesFor(context.name, numberIn(event)),
    wrongCode: ({ context, event }) => numberIn(event) !== context.clientCode,
    underWay: ({ event }) => {
      const position = textIn(event).length <= MAX_TEXT.position && parsePosition(textIn(event));
      return Boolean(position && !same(position, TARGET));
    },
    notAPosition: ({ event }) => !parsePosition(textIn(event)),
  },
  actions: {
    say: emit((_, message: Downlink) => ({ type: 'send' as const, message })),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    keepName: assign({ name: ({ event }) => textIn(event) }),
    keepKey: assign({
      clientCode: ({ context, event }) => codesFor(context.name, numberIn(event))?.client,
    }),
    confirm: emit(({ context, event }) => ({
      type: 'send' as const,
      message: {
        type: 'confirmation' as const,
        code: codesFor(context.name, numberIn(event))?.server ?? 0,
      },
    })),
    plan: assign(({ context, event }) => {
      const position = parsePosition(textIn(event));
      const bearings = position ? learn(context.bearings, context.command, position) : LOST;
      return { bearings, command: context.pilot(bearings) };
    }),
    steer: emit(({ context }) => ({ type: 'send' as const, message: { type: context.command } })),
  },
});

const say = (message: Downlink) => ({ type: 'say', params: message }) as const;
const refuse = (state: string, rule: string) =>
  ({ target: `#session.${state}`, actions: { type: 'blame', params: rule } }) as const;
const tooLong = (what: keyof typeof MAX_TEXT) =>
  ({
    guard: { type: 'tooLong', params: MAX_TEXT[what] },
    ...refuse('syntaxError', `a ${what} is at most ${MAX_TEXT[what]} bytes long`),
  }) as const;
/** Any byte restarts the time-out, unless the message can no longer fit. */
const partial = (state: string, what: keyof typeof MAX_TEXT) =>
  [tooLong(what), { target: state, reenter: true }] as const;
const after = { timeout: refuse('timedOut', 'a robot is never silent for a second') };
const notANumber = {
  guard: 'notANumber',
  ...refuse('syntaxError', 'a number is digits, after an optional minus'),
} as const;

/** The server's side of one robot's trip. */
export const session = psi.createMachine({
  id: 'session',
  context: ({ input }) => ({
    ...input,
    name: '',
    clientCode: undefined,
    bearings: LOST,
    command: 'turnLeft',
  }),
  after: { tripLimit: refuse('timedOut', 'a trip ends within the server’s tripLimit') },
  initial: 'listening',
  states: {
    listening: {
      initial: 'awaitingName',
      on: {
        recharging: 'recharging',
        fullPower: refuse('logicError', 'FULL POWER comes only after RECHARGING'),
      },
      states: {
        awaitingName: {
          after,
          on: {
            partial: partial('awaitingName', 'name'),
            message: [
              tooLong('name'),
              { target: 'awaitingKey', actions: ['keepName', say({ type: 'keyRequest' })] },
            ],
          },
        },
        awaitingKey: {
          after,
          on: {
            partial: partial('awaitingKey', 'key'),
            message: [
              tooLong('key'),
              notANumber,
              { guard: 'unknownKey', ...refuse('keyOutOfRange', 'a key id is from 0 to 4') },
              { target: 'awaitingConfirmation', actions: ['keepKey', 'confirm'] },
            ],
          },
        },
        awaitingConfirmation: {
          after,
          on: {
            partial: partial('awaitingConfirmation', 'confirmation'),
            message: [
              tooLong('confirmation'),
              notANumber,
              {
                guard: 'wrongCode',
                ...refuse('loginFailed', 'the confirmation is the hash plus the client key'),
              },
              { target: 'navigating', actions: [say({ type: 'ok' }), 'plan', 'steer'] },
            ],
          },
        },
        navigating: {
          after,
          on: {
            partial: partial('navigating', 'position'),
            message: [
              {
                guard: 'underWay',
                target: 'navigating',
                reenter: true,
                actions: ['plan', 'steer'],
              },
              tooLong('position'),
              {
                guard: 'notAPosition',
                ...refuse('syntaxError', 'a movement is answered with OK x y'),
              },
              { target: 'awaitingSecret', actions: say({ type: 'pickUp' }) },
            ],
          },
        },
        awaitingSecret: {
          after,
          on: {
            partial: partial('awaitingSecret', 'secret'),
            message: [tooLong('secret'), { target: '#session.loggedOut' }],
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
    loggedOut: { type: 'final', entry: say({ type: 'logout' }) },
    loginFailed: { type: 'final', entry: say({ type: 'loginFailed' }) },
    syntaxError: { type: 'final', entry: say({ type: 'syntaxError' }) },
    logicError: { type: 'final', entry: say({ type: 'logicError' }) },
    keyOutOfRange: { type: 'final', entry: say({ type: 'keyOutOfRange' }) },
    timedOut: { type: 'final' },
  },
});
