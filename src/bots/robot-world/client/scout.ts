import { assertEvent, assign, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { LooseResponse } from '../../../worlds/robot-world/codec/loose.js';
import { ERRORS, noticeFor, type Request } from '../../../worlds/robot-world/codec/messages.js';
import { MAX_KIT } from '../../../worlds/robot-world/codec/requests.js';
import { SCOUT } from '../../../worlds/robot-world/view/standings.js';
import { nameFor, triesAnotherName } from './names.js';

interface Input {
  readonly name: string;
}

type Heard = LooseResponse | LinkEvent;

const PATIENCE_MS = 10_000;

const isReply = (event: Heard): event is LooseResponse =>
  event.type === 'ok' || event.type === 'error' || event.type === 'garbled';
const says = (reply: LooseResponse, words: string): boolean =>
  reply.type === 'error' && reply.message === words;
const unusable = ({ quote = 'to its request' }: LooseResponse): Verdict => ({
  ok: false,
  text: `could not use the reply ${quote}`,
});

/** Launches an unarmed robot, looks once and leaves: the least that shows a server to work. */
export const scout = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { readonly launches: number; readonly verdict: Verdict },
    events: {} as Heard,
    emitted: {} as Effect<Request>,
    output: {} as Verdict,
  },
  delays: { patience: PATIENCE_MS },
  guards: {
    hasLanded: ({ event }) => event.type === 'ok' && event.state.position !== undefined,
    nameTaken: ({ context, event }) => event.type === 'error' && triesAnotherName(context, event),
    isReply: ({ event }) => isReply(event),
    // A message that shows nothing, or names the robot, may only tell of a hit.
    isAnswer: ({ event }) =>
      event.type === 'ok'
        ? noticeFor(event) === undefined &&
          Boolean(event.data.objects ?? event.data.message ?? event.quote?.includes('objects'))
        : isReply(event),
  },
  actions: {
    countLaunch: assign({ launches: ({ context }) => context.launches + 1 }),
    launch: send(({ context }) => ({
      type: 'launch',
      robot: nameFor(context),
      kind: SCOUT,
      shields: MAX_KIT,
      shots: 0,
    })),
    look: send(({ context }) => ({ type: 'look', robot: nameFor(context) })),
    judgeRefusal: assign(({ event }) => {
      assertEvent(event, ['ok', 'error', 'garbled']);
      const isFull = says(event, ERRORS.noSpace);
      return { verdict: isFull ? { ok: true, text: 'found the world full' } : unusable(event) };
    }),
    // A robot that was shot down before its look arrived has had its answer too.
    judgeAnswer: assign(({ event }) => {
      assertEvent(event, ['ok', 'error', 'garbled']);
      if (says(event, ERRORS.noRobot))
        return { verdict: { ok: true, text: `was told "${ERRORS.noRobot}" when it looked` } };
      const isView = event.type === 'ok' && event.data.objects;
      return { verdict: isView ? { ok: true, text: 'had a look' } : unusable(event) };
    }),
  },
}).createMachine({
  id: 'scout',
  context: ({ input }) => ({
    ...input,
    launches: 0,
    verdict: { ok: false, text: 'lost the connection' },
  }),
  output: ({ context }) => context.verdict,
  after: { patience: '.unanswered' },
  on: { disconnected: '.lost' },
  initial: 'launching',
  states: {
    launching: {
      entry: ['countLaunch', 'launch'],
      on: {
        '*': [
          { guard: 'hasLanded', target: 'looking' },
          { guard: 'nameTaken', target: 'launching', reenter: true },
          { guard: 'isReply', target: 'turnedBack' },
        ],
      },
    },
    looking: { entry: 'look', on: { '*': { guard: 'isAnswer', target: 'answered' } } },
    answered: { type: 'final', entry: 'judgeAnswer' },
    turnedBack: { type: 'final', entry: 'judgeRefusal' },
    unanswered: {
      type: 'final',
      entry: assign({ verdict: { ok: false, text: 'got no answer that it could use' } }),
    },
    lost: { type: 'final' },
  },
});
