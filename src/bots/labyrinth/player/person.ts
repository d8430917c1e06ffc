import { assign, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type {
  Action,
  Command,
  Direction,
  Message,
  Reply,
} from '../../../worlds/labyrinth/codec.js';
import { cellAt, learn, log, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { step } from '../../../worlds/labyrinth/rules/maze.js';
import { LEARNING } from '../client/learning.js';

/** Keys that are kept while the server answers an earlier one. */
const MAX_TYPED_AHEAD = 6;

/** `go` is a move, or an attack if somebody stands in the way by then. */
export type Task = Action | { type: 'go'; direction: Direction };
export type Typed = { type: 'task'; task: Task } | { type: 'shout'; text: string };

interface Context {
  readonly name: string;
  readonly known: Knowledge;
  readonly tasks: readonly Task[];
}

function actionFor(task: Task, known: Knowledge): Action {
  if (task.type !== 'go') return task;
  const { direction } = task;
  return { type: cellAt(known, step(known.at, direction))?.rival ? 'attack' : 'move', direction };
}

/** A person's connection: it sends one task at a time, and looks whenever something has changed. */
export const person = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Reply | LinkEvent | Typed,
    emitted: {} as Effect<Command>,
    output: {} as Knowledge,
  },
  guards: { mayAct: ({ context }) => context.known.hasTurn && context.tasks.length > 0 },
  actions: {
    learn: assign(({ context }, message: Message) => {
      const known = learn(context.known, message);
      return { known, tasks: known.hasTurn ? context.tasks : [] };
    }),
    keepTask: assign({
      tasks: ({ context }, task: Task) => [...context.tasks, task].slice(0, MAX_TYPED_AHEAD),
    }),
    act: enqueueActions(({ context, enqueue }) => {
      const [task, ...tasks] = context.tasks;
      if (!task) return;
      const message = actionFor(task, context.known);
      enqueue.assign({ tasks, known: learn(context.known, message) });
      enqueue.emit({ type: 'send', message });
    }),
  },
}).createMachine({
  id: 'person',
  context: ({ input }) => input,
  output: ({ context }) => context.known,
  entry: send(({ context }) => ({ type: 'hello', name: context.name })),
  initial: 'playing',
  states: {
    playing: {
      type: 'parallel',
      states: {
        listening: { on: LEARNING },
        turn: {
          initial: 'idle',
          on: {
            task: { actions: { type: 'keepTask', params: ({ event }) => event.task } },
            shout: {
              actions: [
                { type: 'learn', params: ({ event }) => event },
                send(({ event }) => event),
              ],
            },
            win: '#person.over',
            lose: '#person.over',
            disconnected: '#person.cutOff',
          },
          states: {
            idle: {
              always: { guard: 'mayAct', target: 'acting' },
              on: { startTurn: 'looking', change: 'looking' },
            },
            looking: { entry: send({ type: 'look' }), on: { lookReply: 'idle' } },
            acting: {
              entry: 'act',
              on: { succeed: 'looking', fail: 'looking', endOfTurn: 'looking' },
            },
          },
        },
      },
    },
    over: { type: 'final' },
    cutOff: {
      type: 'final',
      entry: assign({ known: ({ context }) => log(context.known, 'The connection has ended', -1) }),
    },
  },
});
