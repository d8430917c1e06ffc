import { assign, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import {
  describe,
  REPLIES,
  type Downlink,
  type Reply,
  type Uplink,
} from '../../../worlds/mars/codec/messages.js';
import type { SessionResult } from '../../../worlds/mars/notes.js';
import { DEADLINE_MS } from '../../../worlds/mars/rules.js';
import type { Task } from './tasks.js';

/** By then even a slow 502 has come. */
const PATIENCE_MS = DEADLINE_MS + 15_000;

export interface RoverInput {
  readonly tasks: readonly Task[];
  /** It waits for more tasks when it has carried these out. */
  readonly steered: boolean;
  readonly report: (result: SessionResult, text: string) => void;
}

interface Context extends RoverInput {
  /** What is left to send of the task under way. */
  readonly unsent: readonly Uplink[];
  readonly earned: Reply;
}

type Heard = Downlink | LinkEvent | { type: 'task'; task: Task };

const driving = setup({
  types: {
    input: {} as RoverInput,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Uplink>,
  },
  delays: { patience: PATIENCE_MS },
  guards: {
    hasTasks: ({ context }) => context.tasks.length > 0,
    unattended: ({ context }) => !context.steered,
    allSent: ({ context }) => context.unsent.length === 0,
    earned: ({ context, event }) => event.type === context.earned,
  },
  actions: {
    queue: assign({
      tasks: ({ context, event }) => [...context.tasks, ...('task' in event ? [event.task] : [])],
    }),
    takeTask: assign(({ context: { tasks, earned } }) => ({
      tasks: tasks.slice(1),
      unsent: tasks[0]?.messages ?? [],
      earned: tasks[0]?.earns ?? earned,
    })),
    sendNext: enqueueActions(({ context: { unsent }, enqueue }) => {
      if (unsent[0]) enqueue.emit({ type: 'send', message: unsent[0] });
      enqueue.assign({ unsent: unsent.slice(1) });
    }),
    flush: emit({ type: 'flush' }),
    report: ({ context }, { result, text }: { result: SessionResult; text: string }) =>
      context.report(result, text),
    reportRefusal: ({ context }) => context.report('refused', `got ${REPLIES[context.earned]}`),
    reportSurprise: ({ context, event }) => {
      if (event.type === 'task' || event.type === 'flushed' || event.type === 'disconnected')
        return;
      const due = context.unsent.length > 0 ? 'nothing' : REPLIES[context.earned];
      context.report('failed', `got ${describe(event)} where ${due} was due`);
    },
  },
});

const end = (result: SessionResult, text: string) =>
  ({ target: '#rover.gone', actions: { type: 'report', params: { result, text } } }) as const;
const goOn = { guard: 'earned', target: 'idle' } as const;
const refused = { guard: 'earned', target: '#rover.gone', actions: 'reportRefusal' } as const;

/** A robot that carries out tasks, one at a time, and knows which reply each has earned. */
export const rover = driving.createMachine({
  id: 'rover',
  context: ({ input }) => ({ ...input, unsent: [], earned: 'login' }),
  initial: 'online',
  states: {
    online: {
      after: { patience: end('lost', 'gave up waiting') },
      on: {
        task: { actions: 'queue' },
        timeout: end('lost', 'ran out of its 45 seconds'),
        disconnected: end('lost', 'lost the connection'),
        '*': { target: 'gone', actions: 'reportSurprise' },
      },
      initial: 'awaitingReply',
      states: {
        awaitingReply: {
          on: {
            login: goOn,
            askPassword: goOn,
            ok: goOn,
            badChecksum: goOn,
            loginFailed: refused,
            syntaxError: refused,
            timeout: refused,
          },
        },
        idle: {
          always: [
            { guard: 'hasTasks', target: 'sending', actions: 'takeTask' },
            { guard: 'unattended', ...end('delivered', 'delivered everything') },
          ],
        },
        sending: {
          entry: 'sendNext',
          always: [{ guard: 'allSent', target: 'awaitingReply' }, 'waitingForRoom'],
        },
        waitingForRoom: { entry: 'flush', on: { flushed: 'sending' } },
      },
    },
    gone: { type: 'final' },
  },
});
