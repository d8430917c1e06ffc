import { assign, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import type { Action, Command, Reply } from '../../../worlds/labyrinth/codec/messages.js';
import type { Memory } from '../../../worlds/labyrinth/rules/knowledge.js';
import { step, type Direction } from '../../../worlds/labyrinth/rules/maze.js';

/** Keys that are kept while the server answers an earlier one. */
const MAX_TYPED_AHEAD = 6;

/** `go` is a move, or an attack if somebody stands in the way by then. */
export type Order = Action | { type: 'go'; direction: Direction };

interface Input {
  readonly name: string;
  readonly memory: Memory;
}

interface Context extends Input {
  readonly orders: readonly Order[];
}

type Heard = Reply | LinkEvent | { type: 'order'; order: Order } | { type: 'shout'; text: string };

function actionFor(order: Order, memory: Memory): Action {
  if (order.type !== 'go') return order;
  const { direction } = order;
  return { type: memory.cellAt(step(memory.at, direction))?.rival ? 'attack' : 'move', direction };
}

/** A person's connection: it sends one order at a time, and looks whenever something has changed. */
export const person = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Command>,
  },
  guards: { mayAct: ({ context }) => context.memory.hasTurn && context.orders.length > 0 },
  actions: {
    say: emit((_, message: Command) => ({ type: 'send' as const, message })),
    keepOrder: assign({
      orders: ({ context }, order: Order) => [...context.orders, order].slice(0, MAX_TYPED_AHEAD),
    }),
    dropOrders: assign({ orders: [] }),
    act: enqueueActions(({ context: { orders, memory }, enqueue }) => {
      const [order, ...rest] = orders;
      enqueue.assign({ orders: rest });
      if (order) enqueue.emit({ type: 'send', message: actionFor(order, memory) });
    }),
  },
}).createMachine({
  id: 'person',
  context: ({ input }) => ({ ...input, orders: [] }),
  entry: { type: 'say', params: ({ context }) => ({ type: 'hello', name: context.name }) },
  initial: 'idle',
  on: {
    order: { actions: { type: 'keepOrder', params: ({ event }) => event.order } },
    shout: { actions: { type: 'say', params: ({ event }) => event } },
    endOfTurn: { actions: 'dropOrders' },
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
        endOfTurn: { target: 'looking', actions: 'dropOrders' },
      },
    },
    over: { type: 'final' },
  },
});
