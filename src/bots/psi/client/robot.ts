import { and, assertEvent, assign, enqueueActions, or, setup, stateIn } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import { quoted } from '../../../actors/printable.js';
import type { Random } from '../../../actors/random.js';
import { same } from '../../../worlds/engines/compass.js';
import { isDownlink, textOf, type Downlink, type Uplink } from '../../../worlds/psi/codec.js';
import type { TripEnd, TripResult } from '../../../worlds/psi/notes.js';
import {
  codesFor,
  KEYS,
  RECHARGING_MS,
  TARGET,
  TIMEOUT_MS,
} from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import type { Behaviour, Phase } from '../behaviours.js';
import { breakdown, drive, land, type Chassis } from './chassis.js';

interface Input {
  readonly behaviour: Behaviour;
  readonly name: string;
  readonly settings: Settings;
  readonly random: Random;
}

interface Context extends Omit<Input, 'settings'> {
  readonly keyId: number;
  readonly chassis: Chassis;
  /** The commands that came while it could not answer. A server may send a whole detour at once. */
  readonly backlog: readonly Heard[];
  readonly end: TripEnd | undefined;
}

type Heard = Downlink | LinkEvent | Silence | { type: 'drained' } | { type: 'glitched' };

/** A server that turns a robot for ever costs it no moves, so this ends the trip. */
const MAX_COMMANDS = 10_000;
const MAX_BACKLOG = 100;
const NO_BACKLOG: readonly Heard[] = [];
const STEERING = new Set(['move', 'turnLeft', 'turnRight', 'pickUp']);
const LOGIN: readonly Phase[] = ['name', 'key', 'confirmation'];
const DISCONNECTED: TripEnd = { result: 'lost', text: 'was disconnected before its trip was over' };

function answer({ name, keyId, chassis }: Context, phase: Phase): string {
  if (phase === 'position') return `OK ${chassis.position.x} ${chassis.position.y}`;
  if (phase === 'name') return name;
  if (phase === 'key') return String(keyId);
  return phase === 'secret' ? `Greetings from ${name}` : String(codesFor(name, keyId)?.client);
}

const robotSetup = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Effect<Uplink>,
    output: {} as TripEnd,
  },
  delays: {
    recharge: ({ context }) => context.random.int(200, 2500),
    longestTimeout: RECHARGING_MS + 2 * TIMEOUT_MS,
  },
  guards: {
    serverHasKey: ({ context, event }) => {
      assertEvent(event, 'confirmation');
      return event.code === codesFor(context.name, context.keyId)?.server;
    },
    atTarget: ({ context: { chassis } }) => chassis.commands > 0 && same(chassis.position, TARGET),
    brokenDown: ({ context: { chassis } }) =>
      chassis.commands > MAX_COMMANDS || Boolean(breakdown(chassis)),
    answersAtOnce: ({ context: { behaviour } }) => !behaviour.glitch && !behaviour.recharges,
    isSteering: ({ context, event }) =>
      STEERING.has(event.type) && context.backlog.length < MAX_BACKLOG,
    earned: ({ context, event }) =>
      context.behaviour.glitch?.earns === (event.type === 'disconnected' ? 'close' : event.type),
  },
  actions: {
    answer: enqueueActions(({ context, enqueue }, phase: Phase) => {
      const { glitch, recharges = 0, pipelines } = context.behaviour;
      const say = (message: Uplink): void => enqueue.emit({ type: 'send', message });
      if (glitch?.phase === phase) {
        glitch.says(answer(context, phase)).forEach(say);
        enqueue.raise({ type: 'glitched' });
      } else if (phase !== 'name' && !context.backlog.length && context.random.chance(recharges)) {
        // Only until it has had a backlog, which a second pause would bring out of order.
        enqueue.raise({ type: 'drained' });
      } else if (!pipelines || !LOGIN.includes(phase)) {
        say({ type: 'message', text: answer(context, phase) });
      } else if (phase === 'name') {
        for (const early of LOGIN) say({ type: 'message', text: answer(context, early) });
      }
    }),
    drive: assign(({ context: { behaviour, chassis, random }, event }) => {
      assertEvent(event, ['move', 'turnLeft', 'turnRight']);
      const driven = drive(chassis, event.type, random);
      const skids = random.chance(behaviour.skids ?? 0);
      return { chassis: skids ? drive(driven, event.type, random) : driven };
    }),
    report: send(({ context }) => ({ type: 'message', text: answer(context, 'position') })),
    postpone: assign({ backlog: ({ context, event }) => [...context.backlog, event] }),
    catchUp: enqueueActions(({ context, enqueue }) => {
      for (const event of context.backlog) enqueue.raise(event);
    }),
    end: assign((_, end: TripEnd) => ({ end })),
  },
});

interface Moment {
  readonly context: Context;
  readonly event: Heard;
}

const end = (result: TripResult, text: (moment: Moment) => string) =>
  ({
    target: `#robot.${result}`,
    actions: { type: 'end', params: (moment: Moment) => ({ result, text: text(moment) }) },
  }) as const;
const heard = (event: Heard): string => (isDownlink(event) ? quoted(textOf(event)) : 'a close');
const answers = (phase: Phase) => ({ type: 'answer', params: phase }) as const;
const driven = { target: '.driving', actions: 'drive' } as const;
/** Nearly every event of a trip is this one, and staying in a state costs half as much as entering it. */
const drivenOn = { guard: 'answersAtOnce', actions: ['drive', 'report'] } as const;

/** A robot, sound or faulty. */
export const robot = robotSetup.createMachine({
  id: 'robot',
  context: ({ input: { behaviour, name, settings, random } }) => ({
    behaviour,
    name,
    random,
    chassis: land(random, settings),
    keyId: random.int(0, KEYS.length - 1),
    backlog: NO_BACKLOG,
    end: undefined,
  }),
  output: ({ context }) => context.end ?? DISCONNECTED,
  initial: 'talking',
  on: {
    disconnected: '.lost',
    silence: {},
    '*': [
      {
        guard: and(['isSteering', or([stateIn('recharging'), stateIn('awaitingRefusal')])]),
        actions: 'postpone',
      },
      end('failed', ({ event }) => `got ${heard(event)}, which the protocol does not allow there`),
    ],
  },
  states: {
    talking: {
      initial: 'naming',
      on: {
        drained: 'recharging',
        glitched: 'awaitingRefusal',
        silence: end('lost', () => 'heard nothing from the server for a second'),
      },
      states: {
        naming: { entry: answers('name'), on: { keyRequest: 'choosingKey' } },
        choosingKey: {
          entry: answers('key'),
          on: {
            confirmation: [
              { guard: 'serverHasKey', target: 'confirming' },
              end('failed', ({ event }) => `got the wrong confirmation code ${heard(event)}`),
            ],
          },
        },
        confirming: { entry: answers('confirmation'), on: { ok: 'steered' } },
        steered: {
          initial: 'ready',
          on: { move: driven, turnLeft: driven, turnRight: driven },
          states: {
            ready: {},
            driving: {
              entry: answers('position'),
              always: {
                guard: 'brokenDown',
                ...end(
                  'failed',
                  ({ context }) => breakdown(context.chassis) ?? 'was steered without end',
                ),
              },
              on: {
                move: drivenOn,
                turnLeft: drivenOn,
                turnRight: drivenOn,
                pickUp: [
                  { guard: 'atTarget', target: '#robot.talking.reporting' },
                  end('failed', () => 'was told to pick up away from the target, and blew up'),
                ],
              },
            },
          },
        },
        reporting: {
          entry: answers('secret'),
          on: {
            logout: end(
              'home',
              ({ context }) => `got home in ${context.chassis.commands} commands`,
            ),
          },
        },
        resume: { type: 'history', history: 'deep' },
      },
    },
    recharging: {
      entry: send({ type: 'recharging' }),
      after: {
        recharge: {
          target: 'talking.resume',
          actions: [send({ type: 'fullPower' }), 'catchUp'],
        },
      },
    },
    awaitingRefusal: {
      after: { longestTimeout: end('lost', () => 'was neither refused nor dropped') },
      on: { '*': { guard: 'earned', ...end('refused', ({ event }) => `got ${heard(event)}`) } },
    },
    home: { type: 'final' },
    refused: { type: 'final' },
    lost: { type: 'final' },
    failed: { type: 'final' },
  },
});
