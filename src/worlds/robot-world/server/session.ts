import { emit, enqueueActions, not, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import { refusal, type Invalid, type Ok, type Request, type Response } from '../codec/messages.js';
import type { ClientRecord, ServerState } from './state.js';

interface Input {
  readonly world: ServerState;
  readonly owner: ClientRecord;
  readonly admitted: boolean;
  readonly idleLimitMs: number;
}

const say = (message: Response) => ({ type: 'say', params: message }) as const;
const after = {
  idleLimit: {
    target: '#session.timedOut',
    actions: { type: 'blame', params: 'a client commands a robot within the server’s idleLimit' },
  },
} as const;

/** The server's side of one connection, which may launch many robots. */
export const session = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as Request | Invalid | LinkEvent | { type: 'notice'; notice: Ok },
    emitted: {} as Outgoing<Response>,
  },
  delays: { idleLimit: ({ context }) => context.idleLimitMs },
  guards: {
    admitted: ({ context }) => context.admitted,
    hasRobots: ({ context }) => context.owner.robots.size > 0,
    isRequest: ({ event }) => 'robot' in event,
  },
  actions: {
    say: emit((_, message: Response) => ({ type: 'send' as const, message })),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    answer: enqueueActions(({ context: { world, owner }, event, enqueue }) => {
      if (!('robot' in event)) return;
      const message =
        event.type === 'launch'
          ? world.launch(owner, event.robot, event)
          : world.obey(owner, event.robot, event);
      enqueue.emit({ type: 'send', message });
    }),
  },
}).createMachine({
  id: 'session',
  context: ({ input }) => input,
  on: {
    invalid: {
      actions: [
        { type: 'blame', params: ({ event }) => event.rule },
        { type: 'say', params: ({ event }) => refusal(event.refusal) },
      ],
    },
    notice: { actions: { type: 'say', params: ({ event }) => event.notice } },
  },
  initial: 'arriving',
  states: {
    arriving: { always: [{ guard: 'admitted', target: 'awaitingLaunch' }, 'turnedAway'] },
    awaitingLaunch: {
      after,
      always: { guard: 'hasRobots', target: 'commanding' },
      on: {
        launch: { actions: 'answer' },
        '*': { guard: 'isRequest', actions: say(refusal('noRobot')) },
      },
    },
    commanding: {
      after,
      always: { guard: not('hasRobots'), target: 'awaitingLaunch' },
      on: { '*': { guard: 'isRequest', target: 'commanding', reenter: true, actions: 'answer' } },
    },
    turnedAway: { type: 'final', entry: say(refusal('noSpace')) },
    timedOut: { type: 'final' },
  },
});
