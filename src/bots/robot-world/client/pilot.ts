import { assign, emit, setup } from 'xstate';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import {
  ERRORS,
  isJob,
  noticeFor,
  type Action,
  type Refusal,
  type Request,
  type Response,
} from '../../../worlds/robot-world/codec/messages.js';
import type { Memory } from '../../../worlds/robot-world/rules/memory.js';
import type { Mind } from './mind.js';

/** Longer than TCP keeps trying, so that it is a silent server and not a slow link. */
const SILENCE_MS = 90_000;
/** After this long an action's reply is no longer waited for: a look will show what it did. */
const PATIENCE_MS = 5000;
/** Some servers give a job's time in milliseconds, so no wait is longer than this. */
const MAX_JOB_MS = 10_000;
const MAX_LAUNCHES = 100;

interface Input {
  readonly name: string;
  readonly mind: Mind;
  readonly memory: Memory;
  readonly report: (verdict: Verdict) => void;
}

interface Context extends Input {
  readonly launches: number;
  readonly order: Action | undefined;
}

/** A nudge cuts a pause short. */
type Heard = Response | LinkEvent | { type: 'nudge' };

const robotOf = ({ name, launches }: Context): string =>
  launches > 1 ? `${name}.${launches}` : name;
const refused = (event: Heard, why: Refusal): boolean =>
  event.type === 'error' && event.message.includes(ERRORS[why]);
const send = (message: Request) => ({ type: 'send', message }) as const;
const learn = (answers = false) => ({ type: 'learn', params: answers }) as const;
const end = (ok: boolean, text: string) =>
  ({ type: 'final', entry: { type: 'report', params: { ok, text } } }) as const;

/**
 * A robot's client: it looks, acts and pauses. Servers also speak unasked, or twice, so it learns
 * from every message and tells the reply that it waits for by its shape.
 */
export const pilot = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Request>,
  },
  delays: {
    silence: SILENCE_MS,
    patience: PATIENCE_MS,
    pause: ({ context }) => context.mind.pauseMs(context.order),
    jobTime: ({ context: { order, memory } }) =>
      Math.min(MAX_JOB_MS, order && isJob(order.type) ? 1000 * (memory.terms[order.type] ?? 0) : 0),
  },
  guards: {
    nameTaken: ({ context, event }) =>
      refused(event, 'nameTaken') && context.launches < MAX_LAUNCHES,
    noRobot: ({ event }) => refused(event, 'noRobot'),
    cannotPlay: ({ context: { mind, order }, event }) =>
      refused(event, 'unsupported') && Boolean(order && mind.needs?.includes(order.type)),
    isView: ({ event }) =>
      event.type === 'ok' &&
      Boolean(event.data.objects) &&
      !event.data.message &&
      !noticeFor(event),
    isResult: ({ event }) => event.type === 'ok' && Boolean(event.data.message),
    startsJob: ({ context: { order }, event }) =>
      event.type === 'ok' &&
      Boolean(order && isJob(order.type) && event.data.message) &&
      event.state.status !== 'NORMAL',
    hasOrder: ({ context }) => context.order !== undefined,
    dead: ({ context }) => context.memory.state.status === 'DEAD',
  },
  actions: {
    countLaunch: assign({ launches: ({ context }) => context.launches + 1 }),
    launch: emit(({ context }) => send({ ...context.mind.launch, robot: robotOf(context) })),
    look: emit(({ context }) => send({ type: 'look', robot: robotOf(context) })),
    act: emit(({ context }) =>
      send({ ...(context.order ?? { type: 'state' }), robot: robotOf(context) }),
    ),
    decide: assign({ order: ({ context }) => context.mind.decide(context.memory) }),
    // These two are assignments so that they run at once, before the next guard reads the memory.
    land: assign(({ context, event }) => {
      if (event.type === 'ok') context.memory.launched(event, context.mind.launch);
      return {};
    }),
    learn: assign(({ context: { mind, memory, order }, event }, answers: boolean) => {
      if (event.type === 'ok' || event.type === 'error')
        mind.hear?.(event, answers ? order : undefined);
      if (event.type === 'ok') memory.learn(event, answers ? order : undefined);
      return {};
    }),
    report: ({ context }, verdict: Verdict) => context.report(verdict),
  },
}).createMachine({
  id: 'pilot',
  context: ({ input }) => ({ ...input, launches: 0, order: undefined }),
  on: { disconnected: '.lost' },
  initial: 'launching',
  states: {
    launching: {
      entry: ['countLaunch', 'launch'],
      after: { silence: 'unanswered' },
      on: {
        ok: { target: 'alive', actions: 'land' },
        error: [{ guard: 'nameTaken', target: 'launching', reenter: true }, 'refused'],
      },
    },
    alive: {
      always: { guard: 'dead', target: 'destroyed' },
      on: {
        ok: { actions: learn() },
        error: { guard: 'noRobot', target: 'destroyed' },
      },
      initial: 'looking',
      states: {
        looking: {
          entry: 'look',
          after: { silence: '#pilot.unanswered' },
          on: {
            ok: { guard: 'isView', target: 'deciding', actions: learn() },
            error: [{ guard: 'noRobot', target: '#pilot.destroyed' }, 'pausing'],
          },
        },
        deciding: { entry: 'decide', always: [{ guard: 'hasOrder', target: 'acting' }, 'pausing'] },
        acting: {
          entry: 'act',
          after: { patience: 'looking' },
          on: {
            ok: [
              { guard: 'startsJob', target: 'busy', actions: learn(true) },
              { guard: 'isResult', target: 'pausing', actions: learn(true) },
            ],
            error: [
              { guard: 'noRobot', target: '#pilot.destroyed' },
              { guard: 'cannotPlay', target: '#pilot.stranded' },
              { target: 'pausing', actions: learn(true) },
            ],
          },
        },
        busy: { after: { jobTime: 'looking' }, on: { nudge: 'looking' } },
        pausing: { after: { pause: 'looking' }, on: { nudge: 'looking' } },
      },
    },
    destroyed: end(true, 'went down fighting'),
    stranded: end(true, 'went as far as possible on a server that cannot steer'),
    refused: {
      type: 'final',
      entry: {
        type: 'report',
        params: ({ event }) => ({
          ok: false,
          text: `could not launch:  ${'message' in event ? event.message : ''}`,
        }),
      },
    },
    unanswered: end(false, 'got no readable answer'),
    lost: end(false, 'lost the connection'),
  },
});
