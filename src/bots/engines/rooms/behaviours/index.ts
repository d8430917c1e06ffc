import { concatMap, filter, finalize, from, map, merge, type Observable } from 'rxjs';
import { createMachine, emit, type AnyStateMachine } from 'xstate';
import type { Host } from '../../../../actors/host.js';
import type { Tagged } from '../../../../actors/journal.js';
import type { Random } from '../../../../actors/random.js';
import type { Requests } from '../../../../worlds/engines/rooms/codec/index.js';
import type { Turn } from '../client/index.js';
import { batchOf, type Batch, type Leave } from '../client/machine.js';
import type { UserModel } from '../client/user.js';

/** What a bot does between connecting and saying goodbye. */
export interface Behaviour<Input = object> {
  /**
   * Machines that run one after another. Each answers a turn with one `send` or `batch`, or else
   * by ending. One that gives up has the reason as its output.
   */
  readonly tasks: readonly AnyStateMachine[];
  readonly input: Input;
  readonly goodbye: () => readonly Tagged[];
}

type TaskEffect = { type: 'send'; message: Tagged } | Batch;

/** What the tasks of a world with named rooms are handed. */
export interface RoomInput<M = Tagged> {
  readonly name: string;
  readonly lobby: string;
  readonly requests: Requests<M>;
  readonly remarks: number;
  readonly random: Random;
}

/** The `types` of a task's `setup`. `Own` is what its context has besides its input. */
export function taskTypes<Own, Input = RoomInput>(): {
  input?: Input;
  context?: Input & Own;
  events?: Turn;
  emitted?: TaskEffect;
} {
  return {};
}

/** What the tasks ask of the client. It completes with the last of them. */
export function runTasks(
  host: Host,
  { tasks, input }: Behaviour,
  turn$: Observable<Turn>,
): Observable<Batch | Leave> {
  return from(tasks).pipe(
    concatMap((task) => {
      const running = host.run(task, { name: task.id, input }).receive(turn$);
      const batch$ = running.emitted$.pipe(
        map((effect: TaskEffect) => (effect.type === 'send' ? batchOf(effect.message) : effect)),
      );
      const leave$ = running.done$.pipe(
        filter((output) => typeof output === 'string'),
        map((failure): Leave => ({ type: 'leave', failure })),
      );
      return merge(batch$, leave$).pipe(finalize(() => running.stop()));
    }),
  );
}

/** A task without choices: it goes through these states, and sends the requests of each. */
export function sequence<Input extends object = RoomInput>(
  id: string,
  steps: Readonly<Record<string, (input: Input, user: UserModel) => Tagged | readonly Tagged[]>>,
): AnyStateMachine {
  const names = [...Object.keys(steps), 'done'];
  const states = Object.entries(steps).map(([name, step], at) => {
    const entry = emit(({ context, event }: { context: Input; event: Turn }) =>
      batchOf(step(context, event.user)),
    );
    return [name, { entry, on: { turn: names[at + 1] } }] as const;
  });
  return createMachine({
    id,
    context: ({ input }: { input: Input }) => input,
    initial: 'starting',
    states: {
      starting: { on: { turn: names[0] } },
      ...Object.fromEntries(states),
      done: { type: 'final' },
    },
  });
}

export const signIn = sequence('signIn', { signingIn: ({ requests }) => requests.hello() });
