import { emit, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import { refusal, type Invalid, type Request, type SoundResponse } from '../codec/messages.js';

interface Input {
  readonly admitted: boolean;
  readonly idleLimitMs: number;
}

/** What the world tells a session of its robots. */
export type SessionEvent = { type: 'launched' } | { type: 'lastRobotGone' };

const idle = {
  target: 'timedOut',
  actions: blame('a client commands a robot within the server’s idleLimit'),
} as const;

/**
 * The server's side of one connection, which may launch many robots. The world answers each
 * `request`, and in `commanding` all that the client asks.
 */
export const session = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as Request | Invalid | LinkEvent | SessionEvent | Silence,
    emitted: {} as Effect<SoundResponse> | { type: 'request'; request: Request },
  },
  delays: { idleLimit: ({ context }) => context.idleLimitMs },
  guards: {
    admitted: ({ context }) => context.admitted,
    isRequest: ({ event }) => 'robot' in event,
  },
}).createMachine({
  id: 'session',
  context: ({ input }) => input,
  on: {
    invalid: {
      actions: [blame(({ event }) => event.rule), send(({ event }) => refusal(event.refusal))],
    },
  },
  initial: 'arriving',
  states: {
    arriving: { always: [{ guard: 'admitted', target: 'awaitingLaunch' }, 'turnedAway'] },
    awaitingLaunch: {
      after: { idleLimit: idle },
      on: {
        launch: { actions: emit(({ event }) => ({ type: 'request', request: event })) },
        launched: 'commanding',
        '*': { guard: 'isRequest', actions: send(refusal('noRobot')) },
      },
    },
    commanding: {
      on: {
        lastRobotGone: 'awaitingLaunch',
        silence: idle,
      },
    },
    turnedAway: { type: 'final', entry: send(refusal('noSpace')) },
    timedOut: { type: 'final' },
  },
});
