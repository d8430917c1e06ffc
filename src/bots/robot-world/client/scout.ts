import { assign, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import {
  ERRORS,
  noticeFor,
  type Request,
  type Response,
} from '../../../worlds/robot-world/codec/messages.js';
import { MAX_KIT } from '../../../worlds/robot-world/codec/requests.js';
import { SCOUT } from '../../../worlds/robot-world/view/standings.js';

interface Input {
  readonly robot: string;
}

const PATIENCE_MS = 10_000;

const end = (ok: boolean, text: string) =>
  ({ type: 'final', entry: { type: 'conclude', params: { ok, text } } }) as const;

/** Launches an unarmed robot, looks once and leaves: the least that shows a server to work. */
export const scout = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { readonly verdict: Verdict },
    events: {} as Response | LinkEvent,
    emitted: {} as Effect<Request>,
    output: {} as Verdict,
  },
  delays: { patience: PATIENCE_MS },
  guards: {
    hasLanded: ({ event }) =>
      event.type === 'ok' && event.data.position !== undefined && event.state.status === 'NORMAL',
    isFull: ({ event }) => event.type === 'error' && event.message === ERRORS.noSpace,
    // A robot that was shot down before its look arrived has had its answer too.
    isAnswer: ({ event }) =>
      event.type === 'ok'
        ? event.data.objects !== undefined && noticeFor(event) === undefined
        : event.type === 'error' && event.message === ERRORS.noRobot,
  },
  actions: { conclude: assign((_, verdict: Verdict) => ({ verdict })) },
}).createMachine({
  id: 'scout',
  context: ({ input }) => ({ ...input, verdict: { ok: false, text: 'lost the connection' } }),
  output: ({ context }) => context.verdict,
  after: { patience: '.unanswered' },
  on: { disconnected: '.lost' },
  initial: 'launching',
  states: {
    launching: {
      entry: send(({ context: { robot } }) => ({
        type: 'launch',
        robot,
        kind: SCOUT,
        shields: MAX_KIT,
        shots: 0,
      })),
      on: {
        ok: { guard: 'hasLanded', target: 'looking' },
        error: { guard: 'isFull', target: 'turnedBack' },
      },
    },
    looking: {
      entry: send(({ context: { robot } }) => ({ type: 'look', robot })),
      on: { '*': { guard: 'isAnswer', target: 'served' } },
    },
    served: end(true, 'had a look'),
    turnedBack: end(true, 'found the world full'),
    unanswered: end(false, 'got no answer that it could use'),
    lost: { type: 'final' },
  },
});
