import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import {
  ERRORS,
  isJob,
  noticeFor,
  type Action,
  type Launch,
  type Refusal,
  type Request,
  type Response,
} from '../../../worlds/robot-world/codec/messages.js';
import {
  BLANK_MEMORY,
  learn,
  memoryOfLaunch,
  type Memory,
} from '../../../worlds/robot-world/view/memory.js';

/** Longer than TCP keeps trying, so that it is a silent server and not a slow link. */
const SILENCE_MS = 90_000;
/** After this long an action's reply is no longer waited for: a look will show what it did. */
const PATIENCE_MS = 5000;
/** Some servers give a job's time in milliseconds, so no wait is longer than this. */
const MAX_JOB_MS = 10_000;
const MAX_LAUNCHES = 100;

export interface PilotInput {
  readonly name: string;
  readonly launch: Launch;
  /** It gives up on a server that does not support these commands. */
  readonly needs?: readonly Action['type'][];
}

/** The answer to each `looked`: what to do, if anything, and how long to pause before the next look. */
export interface Decision {
  readonly type: 'decision';
  readonly action: Action | undefined;
  readonly pauseMs: number;
}

export interface Looked {
  readonly type: 'looked';
  readonly memory: Memory;
}

/** A message of the server, with the action that it answers and what was known before it. */
export interface Told {
  readonly type: 'told';
  readonly response: Response;
  readonly action: Action | undefined;
  readonly before: Memory;
}

interface Context extends PilotInput, Omit<Decision, 'type'> {
  readonly memory: Memory;
  readonly launches: number;
  readonly verdict: Verdict;
}

/** A nudge cuts a pause short. */
type Heard = Response | LinkEvent | Decision | { type: 'nudge' };

const robotOf = ({ name, launches }: Context): string =>
  launches > 1 ? `${name}.${launches}` : name;
const refused = (event: Heard, why: Refusal): boolean =>
  event.type === 'error' && event.message.includes(ERRORS[why]);
const hear = (answers = false) => ({ type: 'hear', params: answers }) as const;
const end = (ok: boolean, text: string) =>
  ({ type: 'final', entry: { type: 'conclude', params: { ok, text } } }) as const;

/**
 * A robot's client: it looks, asks for a decision, acts and pauses. Servers also speak unasked,
 * or twice, so it learns from every message and tells the reply that it waits for by its shape.
 */
export const pilot = setup({
  types: {
    input: {} as PilotInput,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Effect<Request> | Looked | Told,
    output: {} as Verdict,
  },
  delays: {
    silence: SILENCE_MS,
    patience: PATIENCE_MS,
    pause: ({ context }) => context.pauseMs,
    jobTime: ({ context: { action, memory } }) =>
      Math.min(
        MAX_JOB_MS,
        action && isJob(action.type) ? 1000 * (memory.terms[action.type] ?? 0) : 0,
      ),
  },
  guards: {
    nameTaken: ({ context, event }) =>
      refused(event, 'nameTaken') && context.launches < MAX_LAUNCHES,
    noRobot: ({ event }) => refused(event, 'noRobot'),
    stillExists: ({ event }) => !refused(event, 'noRobot'),
    cannotPlay: ({ context: { needs, action }, event }) =>
      refused(event, 'unsupported') && Boolean(action && needs?.includes(action.type)),
    isView: ({ event }) =>
      event.type === 'ok' &&
      Boolean(event.data.objects) &&
      !event.data.message &&
      !noticeFor(event),
    isResult: ({ event }) => event.type === 'ok' && Boolean(event.data.message),
    startsJob: ({ context: { action }, event }) =>
      event.type === 'ok' &&
      Boolean(action && isJob(action.type) && event.data.message) &&
      event.state.status !== 'NORMAL',
    hasAction: ({ event }) => event.type === 'decision' && event.action !== undefined,
    dead: ({ context }) => context.memory.state.status === 'DEAD',
  },
  actions: {
    countLaunch: assign({ launches: ({ context }) => context.launches + 1 }),
    launch: send(({ context }) => ({ ...context.launch, robot: robotOf(context) })),
    look: send(({ context }) => ({ type: 'look', robot: robotOf(context) })),
    keepDecision: assign(({ event }) => {
      assertEvent(event, 'decision');
      return { action: event.action, pauseMs: event.pauseMs };
    }),
    act: enqueueActions(({ context, enqueue }) => {
      const { action } = context;
      if (action) enqueue.emit({ type: 'send', message: { ...action, robot: robotOf(context) } });
    }),
    hear: enqueueActions(({ context, event, enqueue }, answers: boolean) => {
      assertEvent(event, ['ok', 'error']);
      const action = answers ? context.action : undefined;
      enqueue.emit({ type: 'told', response: event, action, before: context.memory });
      if (event.type === 'ok') enqueue.assign({ memory: learn(context.memory, event, action) });
    }),
    conclude: assign((_, verdict: Verdict) => ({ verdict })),
  },
}).createMachine({
  id: 'pilot',
  context: ({ input }) => ({
    ...input,
    action: undefined,
    pauseMs: 0,
    launches: 0,
    memory: BLANK_MEMORY,
    verdict: { ok: false, text: 'lost the connection' },
  }),
  output: ({ context }) => context.verdict,
  on: { disconnected: '.lost' },
  initial: 'launching',
  states: {
    launching: {
      entry: ['countLaunch', 'launch'],
      after: { silence: 'unanswered' },
      on: {
        ok: {
          target: 'alive',
          actions: assign({
            memory: ({ context, event }) => memoryOfLaunch(event, context.launch),
          }),
        },
        error: [
          { guard: 'nameTaken', target: 'launching', reenter: true },
          {
            target: 'refused',
            actions: assign({
              verdict: ({ event }) => ({ ok: false, text: `could not launch: ${event.message}` }),
            }),
          },
        ],
      },
    },
    alive: {
      always: { guard: 'dead', target: 'destroyed' },
      on: {
        ok: { actions: hear() },
        error: { guard: 'noRobot', target: 'destroyed' },
      },
      initial: 'looking',
      states: {
        looking: {
          entry: 'look',
          after: { silence: '#pilot.unanswered' },
          on: {
            ok: { guard: 'isView', target: 'deciding', actions: hear() },
            error: { guard: 'stillExists', target: 'pausing' },
          },
        },
        deciding: {
          entry: emit(({ context }) => ({ type: 'looked', memory: context.memory })),
          on: {
            decision: [
              { guard: 'hasAction', target: 'acting', actions: 'keepDecision' },
              { target: 'pausing', actions: 'keepDecision' },
            ],
          },
        },
        acting: {
          entry: 'act',
          after: { patience: 'looking' },
          on: {
            ok: [
              { guard: 'startsJob', target: 'busy', actions: hear(true) },
              { guard: 'isResult', target: 'pausing', actions: hear(true) },
            ],
            error: [
              { guard: 'cannotPlay', target: '#pilot.stranded' },
              { guard: 'stillExists', target: 'pausing', actions: hear(true) },
            ],
          },
        },
        busy: { after: { jobTime: 'looking' }, on: { nudge: 'looking' } },
        pausing: { after: { pause: 'looking' }, on: { nudge: 'looking' } },
      },
    },
    destroyed: end(true, 'went down fighting'),
    stranded: end(true, 'went as far as possible on a server that cannot steer'),
    refused: { type: 'final' },
    unanswered: end(false, 'got no readable answer'),
    lost: { type: 'final' },
  },
});
