import { assign, emit, enqueueActions, setup } from 'xstate';
import { quoted } from '../../../actors/printable.js';
import type { Random } from '../../../actors/random.js';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import { same } from '../../../worlds/engines/compass.js';
import { textOf, type Downlink, type Uplink } from '../../../worlds/psi/codec.js';
import type { TripResult } from '../../../worlds/psi/notes.js';
import { RECHARGING_MS, TARGET, TIMEOUT_MS, codesFor } from '../../../worlds/psi/rules/index.js';
import type { Firmware, Phase } from '../behaviours.js';
import { breakdown, drive, type Chassis } from './chassis.js';
import type { Terrain } from './terrain.js';

export interface Input {
  readonly firmware: Firmware;
  readonly name: string;
  readonly keyId: number;
  readonly chassis: Chassis;
  readonly terrain: Terrain;
  readonly random: Random;
  readonly report: (result: TripResult, text: string) => void;
}

type Heard = Downlink | LinkEvent | { type: 'drained' } | { type: 'glitched' };

/** A server that turns a robot for ever costs it no moves, so this ends the trip. */
const MAX_COMMANDS = 10_000;
const LOGIN: readonly Phase[] = ['name', 'key', 'confirmation'];

function answer({ name, keyId, chassis }: Input, phase: Phase): string {
  if (phase === 'position') return `OK ${chassis.position.x} ${chassis.position.y}`;
  if (phase === 'name') return name;
  if (phase === 'key') return String(keyId);
  return phase === 'secret' ? `Greetings from ${name}` : String(codesFor(name, keyId)?.client);
}

function heard(event: Heard): string {
  const isMessage =
    event.type !== 'flushed' && event.type !== 'drained' && event.type !== 'glitched';
  return isMessage && event.type !== 'disconnected' ? quoted(textOf(event)) : 'a close';
}

const robotSetup = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as Heard,
    emitted: {} as Outgoing<Uplink>,
  },
  delays: {
    timeout: TIMEOUT_MS,
    recharge: ({ context }) => context.random.int(200, 2500),
    longestTimeout: RECHARGING_MS + 2 * TIMEOUT_MS,
  },
  guards: {
    serverHasKey: ({ context, event }) =>
      event.type === 'confirmation' && event.code === codesFor(context.name, context.keyId)?.server,
    atTarget: ({ context: { chassis } }) => chassis.commands > 0 && same(chassis.position, TARGET),
    brokenDown: ({ context: { chassis } }) =>
      chassis.commands > MAX_COMMANDS || Boolean(breakdown(chassis)),
    earned: ({ context, event }) =>
      context.firmware.glitch?.earns === (event.type === 'disconnected' ? 'close' : event.type),
  },
  actions: {
    answer: enqueueActions(({ context, enqueue }, phase: Phase) => {
      const { glitch, recharges = 0, pipelines } = context.firmware;
      const send = (message: Uplink): void => enqueue.emit({ type: 'send', message });
      if (glitch?.phase === phase) {
        glitch.says(answer(context, phase)).forEach(send);
        enqueue.raise({ type: 'glitched' });
      } else if (phase !== 'name' && context.random.chance(recharges)) {
        enqueue.raise({ type: 'drained' });
      } else if (!pipelines || !LOGIN.includes(phase)) {
        send({ type: 'message', text: answer(context, phase) });
      } else if (phase === 'name') {
        for (const early of LOGIN) send({ type: 'message', text: answer(context, early) });
      }
    }),
    say: emit((_, message: Uplink) => ({ type: 'send' as const, message })),
    drive: assign(({ context: { chassis, terrain }, event: { type } }) =>
      type === 'move' || type === 'turnLeft' || type === 'turnRight'
        ? { chassis: drive(chassis, type, terrain) }
        : {},
    ),
    report: ({ context }, [result, text]: readonly [TripResult, string]) =>
      context.report(result, text),
  },
});

interface Moment {
  readonly context: Input;
  readonly event: Heard;
}

const end = (result: TripResult, text: (moment: Moment) => string) =>
  ({
    target: `#robot.${result}`,
    actions: { type: 'report', params: (moment: Moment) => [result, text(moment)] as const },
  }) as const;
const answers = (phase: Phase) => ({ type: 'answer', params: phase }) as const;
const after = { timeout: end('lost', () => 'heard nothing from the server for a second') };
const driven = { target: 'driving', reenter: true, actions: 'drive' } as const;
const movements = { move: driven, turnLeft: driven, turnRight: driven };

/** A robot, with sound or faulty firmware. */
export const robot = robotSetup.createMachine({
  id: 'robot',
  context: ({ input }) => input,
  initial: 'talking',
  on: {
    disconnected: end('lost', () => 'was disconnected before its trip was over'),
    '*': end(
      'failed',
      ({ event }) => `got ${heard(event)}, which the protocol does not allow there`,
    ),
  },
  states: {
    talking: {
      initial: 'naming',
      on: { drained: 'recharging', glitched: 'awaitingRefusal' },
      states: {
        naming: { entry: answers('name'), after, on: { keyRequest: 'choosingKey' } },
        choosingKey: {
          entry: answers('key'),
          after,
          on: {
            confirmation: [
              { guard: 'serverHasKey', target: 'confirming' },
              end('failed', ({ event }) => `got the wrong confirmation code ${heard(event)}`),
            ],
          },
        },
        confirming: { entry: answers('confirmation'), after, on: { ok: 'ready' } },
        ready: { after, on: movements },
        driving: {
          entry: answers('position'),
          after,
          always: {
            guard: 'brokenDown',
            ...end(
              'failed',
              ({ context }) => breakdown(context.chassis) ?? 'was steered without end',
            ),
          },
          on: {
            ...movements,
            pickUp: [
              { guard: 'atTarget', target: 'reporting' },
              end('failed', () => 'was told to pick up away from the target, and blew up'),
            ],
          },
        },
        reporting: {
          entry: answers('secret'),
          after,
          on: {
            logout: end(
              'home',
              ({ context }) => `got home in ${context.chassis.commands} commands`,
            ),
          },
        },
        resume: { type: 'history' },
      },
    },
    recharging: {
      entry: { type: 'say', params: { type: 'recharging' } },
      after: {
        recharge: {
          target: 'talking.resume',
          actions: { type: 'say', params: { type: 'fullPower' } },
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
