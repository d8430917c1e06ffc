import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import type { LooseResponse } from '../../../worlds/robot-world/codec/loose.js';
import {
  ERRORS,
  isJob,
  noticeFor,
  type Action,
  type Kit,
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
import { nameFor, triesAnotherName } from './names.js';

/** After this long an action's reply is no longer waited for: a look will show what it did. */
const PATIENCE_MS = 5000;
/** Some servers give a job's time in milliseconds, so no wait is longer than this. */
const MAX_JOB_MS = 10_000;
/** How long a usable reply may follow one that is not: before the robot has ever acted, and after. */
const GRACE_MS = { first: 1000, later: 30_000 };
/** The least pause before a look that was refused is tried again. */
const RETRY_MS = 250;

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

/** Another answer to `looked`: to launch again with this kit. If the server refuses, the old one stays. */
export interface Refit {
  readonly type: 'refit';
  readonly kit: Kit;
}

export interface Looked {
  readonly type: 'looked';
  readonly memory: Memory;
  /** Commands that this server does not know, or will not let this robot use. */
  readonly unsupported: readonly Action['type'][];
}

/** A message of the server, with the action that it answers and what was known before it. */
export interface Told {
  readonly type: 'told';
  readonly response: Response;
  readonly action: Action | undefined;
  readonly before: Memory;
}

interface Context extends PilotInput, Omit<Decision, 'type'>, Omit<Looked, 'type'> {
  readonly launches: number;
  readonly hasActed: boolean;
  /** The reply to its last action is no longer waited for, but may still come. */
  readonly isOwed: boolean;
  /** The first reply that it could not use, since the last that it could. */
  readonly unusable: string | undefined;
  readonly verdict: Verdict;
}

/** A nudge cuts a pause short. */
type Heard =
  | LooseResponse
  | LinkEvent
  | Decision
  | Refit
  | Silence
  | { type: 'nudge' }
  | { type: 'graceOver' };

const quoteOf = (event: Heard): string => ('quote' in event && event.quote) || 'nothing';
const refused = (event: Heard, why: Refusal): boolean =>
  event.type === 'error' && event.message.includes(ERRORS[why]);
/** Tells of a message that answers no action, or of the reply to the last one. */
const tell = { type: 'tell', params: undefined } as const;
const tellReply = {
  type: 'tell',
  params: ({ context }: { context: Context }) => context.action,
} as const;
const end = (verdictOf: (context: Context, event: Heard) => Verdict) =>
  ({
    type: 'final',
    entry: {
      type: 'conclude',
      params: ({ context, event }: { context: Context; event: Heard }) => verdictOf(context, event),
    },
  }) as const;

/**
 * A robot's client: it looks, asks for a decision, acts and pauses. Servers also speak unasked,
 * or twice, so it learns from every message and tells the reply that it waits for by its shape.
 * It hears `silence` when its last request is long past.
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
    patience: PATIENCE_MS,
    pause: ({ context }) => context.pauseMs,
    jobTime: ({ context: { action, memory } }) =>
      Math.min(
        MAX_JOB_MS,
        action && isJob(action.type) ? 1000 * (memory.terms[action.type] ?? 0) : 0,
      ),
  },
  guards: {
    nameTaken: ({ context, event }) => event.type === 'error' && triesAnotherName(context, event),
    noRobot: ({ event }) => refused(event, 'noRobot'),
    stillExists: ({ event }) => !refused(event, 'noRobot'),
    cannotPlay: ({ context: { needs, action, hasActed }, event }) =>
      Boolean(action && needs?.includes(action.type)) &&
      (hasActed ? refused(event, 'unsupported') : !refused(event, 'noRobot')),
    isView: ({ context, event }) =>
      event.type === 'ok' &&
      Boolean(event.data.objects) &&
      !(event.data.message && context.isOwed) &&
      !noticeFor(event),
    isResult: ({ event }) => event.type === 'ok' && Boolean(event.data.message),
    startsJob: ({ context: { action }, event }) =>
      event.type === 'ok' &&
      Boolean(action && isJob(action.type) && event.data.message) &&
      event.state.status !== 'NORMAL',
    isLaunch: ({ event }) => event.type === 'ok' && event.data.visibility !== undefined,
    hasAction: ({ event }) => event.type === 'decision' && event.action !== undefined,
    isInGrace: ({ context }) => context.unusable !== undefined,
    dead: ({ context }) => context.memory.state.status === 'DEAD',
  },
  actions: {
    countLaunch: assign({ launches: ({ context }) => context.launches + 1 }),
    launch: send(({ context }) => ({ ...context.launch, robot: nameFor(context) })),
    look: send(({ context }) => ({ type: 'look', robot: nameFor(context) })),
    keepKit: assign(({ context, event }) => {
      assertEvent(event, 'refit');
      return { launch: { ...context.launch, ...event.kit } };
    }),
    land: assign(({ context, event }) => {
      assertEvent(event, 'ok');
      return { memory: memoryOfLaunch(event, context.launch), unusable: undefined };
    }),
    keepDecision: assign(({ event }) => {
      assertEvent(event, 'decision');
      return { action: event.action, pauseMs: event.pauseMs };
    }),
    act: enqueueActions(({ context, enqueue }) => {
      const { action } = context;
      if (action) enqueue.emit({ type: 'send', message: { robot: nameFor(context), ...action } });
    }),
    tell: emit(({ context, event }, action: Action | undefined) => {
      assertEvent(event, ['ok', 'error']);
      return { type: 'told' as const, response: event, action, before: context.memory };
    }),
    learnView: assign(({ context, event }) => {
      assertEvent(event, 'ok');
      return {
        memory: learn(context.memory, event, { type: 'look' }),
        isOwed: false,
        unusable: undefined,
      };
    }),
    learnResult: assign(({ context, event }) => {
      assertEvent(event, 'ok');
      const memory = learn(context.memory, event, context.action);
      return { memory, hasActed: true, isOwed: false, unusable: undefined };
    }),
    learnRefusal: assign(({ context: { action, unsupported }, event }) =>
      action && (refused(event, 'unsupported') || action.type === 'mine')
        ? { unsupported: [...new Set([...unsupported, action.type])] }
        : {},
    ),
    /** From a message that it was not waiting for, which may be the result that it is owed. */
    learnNews: assign(({ context: { memory, hasActed, isOwed }, event }) => {
      assertEvent(event, 'ok');
      const isResult = isOwed && Boolean(event.data.message);
      return {
        memory: learn(memory, event),
        hasActed: hasActed || isResult,
        isOwed: isOwed && !isResult,
      };
    }),
    /** It may be a greeting or a message that nobody asked for, so the true reply is given some time. */
    startGrace: enqueueActions(({ context, event, enqueue }) => {
      const isNotice = event.type === 'ok' && noticeFor(event) !== undefined;
      if (isNotice || !('quote' in event) || context.unusable) return;
      const delay = context.hasActed ? GRACE_MS.later : GRACE_MS.first;
      enqueue.assign({ unusable: event.quote });
      enqueue.cancel('grace');
      enqueue.raise({ type: 'graceOver' }, { id: 'grace', delay });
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
    hasActed: false,
    isOwed: false,
    unusable: undefined,
    unsupported: [],
    memory: BLANK_MEMORY,
    verdict: { ok: false, text: 'lost the connection' },
  }),
  output: ({ context }) => context.verdict,
  always: { guard: 'dead', target: '.destroyed' },
  on: {
    ok: { actions: [tell, 'learnNews'] },
    error: { guard: 'noRobot', target: '.destroyed' },
    garbled: { actions: 'startGrace' },
    graceOver: { guard: 'isInGrace', target: '.unanswered' },
    disconnected: '.lost',
  },
  initial: 'launching',
  states: {
    launching: {
      entry: ['countLaunch', 'launch'],
      on: {
        ok: { target: 'looking', actions: 'land' },
        error: [{ guard: 'nameTaken', target: 'launching', reenter: true }, 'refused'],
        silence: 'unanswered',
      },
    },
    looking: {
      entry: 'look',
      on: {
        ok: [
          { guard: 'isView', target: 'deciding', actions: [tell, 'learnView'] },
          { actions: [tell, 'learnNews', 'startGrace'] },
        ],
        error: {
          guard: 'stillExists',
          target: 'pausing',
          actions: [
            'startGrace',
            assign({ pauseMs: ({ context }) => Math.max(context.pauseMs, RETRY_MS) }),
          ],
        },
        silence: 'unanswered',
      },
    },
    deciding: {
      entry: emit(({ context: { memory, unsupported } }) => ({
        type: 'looked',
        memory,
        unsupported,
      })),
      on: {
        decision: [
          { guard: 'hasAction', target: 'acting', actions: 'keepDecision' },
          { target: 'pausing', actions: 'keepDecision' },
        ],
        refit: { target: 'refitting', actions: 'keepKit' },
      },
    },
    refitting: {
      entry: 'launch',
      on: {
        ok: { guard: 'isLaunch', target: 'looking', actions: 'land' },
        error: { target: 'looking', actions: tell },
        silence: 'unanswered',
      },
    },
    acting: {
      entry: 'act',
      after: { patience: { target: 'looking', actions: assign({ isOwed: true }) } },
      on: {
        ok: [
          { guard: 'startsJob', target: 'busy', actions: [tellReply, 'learnResult'] },
          { guard: 'isResult', target: 'pausing', actions: [tellReply, 'learnResult'] },
        ],
        error: [
          { guard: 'cannotPlay', target: 'stranded' },
          { guard: 'stillExists', target: 'pausing', actions: [tellReply, 'learnRefusal'] },
        ],
      },
    },
    busy: { after: { jobTime: 'looking' }, on: { nudge: 'looking' } },
    pausing: { after: { pause: 'looking' }, on: { nudge: 'looking' } },
    destroyed: end(({ memory }, event) =>
      event.type === 'error' && memory.chart.looks === 0
        ? { ok: false, text: `lost its robot before its first look: ${quoteOf(event)}` }
        : { ok: true, text: 'went down fighting' },
    ),
    stranded: end(({ hasActed, action }, event) => ({
      ok: hasActed,
      text: `${hasActed ? 'went as far as it could' : 'never acted'}, since ${action?.type} got ${quoteOf(event)}`,
    })),
    refused: end((_, event) => ({
      ok: false,
      text: `could not launch: ${(event.type === 'error' && event.message) || quoteOf(event)}`,
    })),
    unanswered: end(({ unusable }) => ({
      ok: false,
      text: unusable ? `could not use the reply ${unusable}` : 'got no answer',
    })),
    lost: end(({ unusable }) => ({
      ok: false,
      text: `lost the connection${unusable ? ` after the reply ${unusable}` : ''}`,
    })),
  },
});
