import { assign, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import type {
  Action,
  Command,
  Direction,
  Reply,
} from '../../../worlds/labyrinth/codec/messages.js';
import type { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { step } from '../../../worlds/labyrinth/rules/maze.js';

/** Keys that are kept while the server answers an earlier one. */
const MAX_TYPED_AHEAD = 6;

/** `go` is a move, or an attack if somebody stands in the way by then. */
export type Task = Action | { type: 'go'; direction: Direction };

interface Input {
  readonly name: string;
  readonly knowledge: Knowledge;
}

interface Context extends Input {
  readonly tasks: readonly Task[];
}

type Heard = Reply | LinkEvent | { type: 'task'; task: Task } | { type: 'shout'; text: string };

function actionFor(task: Task, knowledge: Knowledge): Action {
  if (task.type !== 'go') return task;
  const { direction } = task;
  return {
    type: knowledge.cellAt(step(knowledge.at, direction))?.rival ? 'attack' : 'move',
    direction,
  };
}

/** A person's connection: it sends one task at a time, and looks whenever something has changed. */
export const person = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Command>,
  },
  guards: { mayAct: ({ context }) => context.knowledge.hasTurn && context.tasks.length > 0 },
  actions: {
    say: emit((_, message: Command) => ({ type: 'send' as const, message })),
    keepTask: assign({
      tasks: ({ context }, task: Task) => [...context.tasks, task].slice(0, MAX_TYPED_AHEAD),
    }),
    dropTasks: assign({ tasks: [] }),
    act: enqueueActions(({ context: { tasks, knowledge }, enqueue }) => {
      const [task, ...rest] = tasks;
      enqueue.assign({ tasks: rest });
      if (task) enqueue.emit({ type: 'send', message: actionFor(task, knowledge) });
    }),
  },
}).createMachine({
  id: 'person',
  context: ({ input }) => ({ ...input, tasks: [] }),
  entry: { type: 'say', params: ({ context }) => ({ type: 'hello', name: context.name }) },
  initial: 'idle',
  on: {
    task: { actions: { type: 'keepTask', params: ({ event }) => event.task } },
    shout: { actions: { type: 'say', params: ({ event }) => event } },
    endOfTurn: { actions: 'dropTasks' },
    win: '.over',
    lose: '.over',
  },
  states: {
    idle: {
      always: { guard: 'mayAct', target: 'acting' },
      on: { startTurn: 'looking', change: 'looking' },
    },
    looking: { entry: { type: 'say', params: { type: 'look' } }, on: { lookReply: 'idle' } },
    acting: {
      entry: 'act',
      on: {
        succeed: 'looking',
        fail: 'looking',
        endOfTurn: { target: 'looking', actions: 'dropTasks' },
      },
    },
    over: { type: 'final' },
  },
});
