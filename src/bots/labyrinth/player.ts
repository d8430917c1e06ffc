import { merge, mergeMap, Subject, take } from 'rxjs';
import { assign, enqueueActions, setup } from 'xstate';
import { attach, type AttachedMachine } from '../../actors/attach.js';
import { send, type Effect } from '../../actors/effects.js';
import type { LinkEvent } from '../../actors/link.js';
import { ofType } from '../../actors/operators.js';
import { connect } from '../../actors/sockets.js';
import { serverOf } from '../../worlds/config.js';
import {
  clientCodec,
  isAction,
  parseCommand,
  plain,
  type Action,
  type Command,
  type Direction,
  type Reply,
} from '../../worlds/labyrinth/codec.js';
import type { Note } from '../../worlds/labyrinth/notes.js';
import {
  cellAt,
  knowledgeOf,
  learn,
  type Knowledge,
} from '../../worlds/labyrinth/rules/knowledge.js';
import { step } from '../../worlds/labyrinth/rules/maze.js';
import type { Settings } from '../../worlds/labyrinth/settings.js';
import { endingOf } from '../../worlds/labyrinth/view/ending.js';
import { EMPTY_LOG, logged, type Log } from '../../worlds/labyrinth/view/log.js';
import { sceneOfKnowledge } from '../../worlds/labyrinth/view/scene.js';
import type { Player } from '../world-module.js';
import { nameOf, verdictOf } from './client/index.js';

/** Keys that are kept while the server answers an earlier one. */
const MAX_TYPED_AHEAD = 6;

/** `go` is a move, or an attack if somebody stands in the way by then. */
type Task = Action | { type: 'go'; direction: Direction };
type Typed = { type: 'task'; task: Task } | { type: 'shout'; text: string };

interface Context {
  readonly name: string;
  readonly known: Knowledge;
  readonly log: Log;
  readonly tasks: readonly Task[];
}

function actionFor(task: Task, known: Knowledge): Action {
  if (task.type !== 'go') return task;
  const { direction } = task;
  return { type: cellAt(known, step(known.at, direction))?.rival ? 'attack' : 'move', direction };
}

const to = (target: string) => ({ target, actions: 'takeIn' }) as const;

/**
 * A person's connection: it sends one task at a time, and looks whenever something has changed.
 * It stays once the game is over, so that the players can talk until the next.
 */
export const person = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Reply | LinkEvent | Typed,
    emitted: {} as Effect<Command>,
  },
  guards: { mayAct: ({ context }) => context.known.hasTurn && context.tasks.length > 0 },
  actions: {
    takeIn: assign(({ context, event }) => {
      if (event.type === 'task')
        return { tasks: [...context.tasks, event.task].slice(0, MAX_TYPED_AHEAD) };
      const known = learn(context.known, event);
      const log = logged(context.log, event, context.known);
      return { known, log, tasks: known.hasTurn ? context.tasks : [] };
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
  entry: send(({ context }) => ({ type: 'hello', name: context.name })),
  initial: 'idle',
  on: {
    shout: { actions: ['takeIn', send(({ event }) => event)] },
    win: to('.over'),
    lose: to('.over'),
    disconnected: to('.gone'),
    '*': { actions: 'takeIn' },
  },
  states: {
    idle: {
      always: { guard: 'mayAct', target: 'acting' },
      on: { startTurn: to('looking'), change: to('looking') },
    },
    looking: { entry: send({ type: 'look' }), on: { lookReply: to('idle') } },
    acting: {
      entry: 'act',
      on: { succeed: to('looking'), fail: to('looking'), endOfTurn: to('looking') },
    },
    over: {},
    gone: { type: 'final' },
  },
});

/** At four bytes each, they still fit in a command. */
const MAX_SHOUT_LENGTH = 250;

const shortened = (text: string): string => Array.from(text).slice(0, MAX_SHOUT_LENGTH).join('');

const KEYS = new Map<string, Task>([
  ['up', { type: 'go', direction: 'N' }],
  ['right', { type: 'go', direction: 'E' }],
  ['down', { type: 'go', direction: 'S' }],
  ['left', { type: 'go', direction: 'W' }],
  ['space', { type: 'pickUp' }],
  ['e', { type: 'endTurn' }],
]);

export const player: Player<Settings, Note> = {
  scenario: 'labyrinth-play',
  difficulties: { easy: 'labyrinth-easy', hard: 'labyrinth-hard' },
  goal: [
    'Collect enough gold ($), and be the first to step onto an exit ([]) with it.',
    'Players take turns. A step or a pick-up costs one point, and an attack ends your turn.',
    'A sword (S) hits harder, armour (A) softens blows, and a lantern (L) shows more, but each costs a point a turn.',
    'Whoever is killed drops their gold.',
  ],
  machines: [person],
  start(host, config) {
    const name = nameOf(host, config.settings);
    const input = { name, known: knowledgeOf(config.settings), log: EMPTY_LOG, tasks: [] };
    const typed$ = new Subject<Typed>();
    let running: AttachedMachine<typeof person> | undefined;
    const quit$ = new Subject<void>();
    // Online a program that finishes hangs up, and the person would miss what the others say.
    const isLocal = config.roster.some(({ bot }) => bot === undefined);
    const end$ = connect(host, serverOf(config)).pipe(
      mergeMap((connection) => {
        running = attach(host, connection, person, { input, codec: clientCodec });
        const { heard$, ended$ } = running.receive(typed$);
        return isLocal ? merge(heard$.pipe(ofType('win', 'lose')), ended$) : ended$;
      }),
    );
    host.subscribe(merge(end$, quit$).pipe(take(1)), () =>
      host.finish(verdictOf(host.name, known())),
    );
    const context = (): Context => running?.snapshot.context ?? input;
    const known = (): Knowledge => context().known;
    const give = (task: Task | undefined): void => {
      if (task && known().hasTurn) typed$.next({ type: 'task', task });
    };
    return {
      help: ['arrows move or attack', 'space pick up', 'e end turn', 'Enter shout'],
      press: (key) => give(KEYS.get(key)),
      command(line) {
        if (running?.snapshot.status !== 'active') return 'You are not in a game.';
        const command = parseCommand(line.trim().toUpperCase());
        if (isAction(command)) {
          give(command);
          return known().hasTurn ? undefined : 'It is not your turn.';
        }
        if (known().views === 0) return 'You may shout once you have seen the maze.';
        const text = plain(shortened(line.replace(/^\s*shout\s/i, '')));
        if (text) typed$.next({ type: 'shout', text });
        return undefined;
      },
      ending: () => endingOf(known(), !running || running.snapshot.status === 'active'),
      shutDown: () => quit$.next(),
      scene: () => sceneOfKnowledge(known(), context().log, name),
    };
  },
};
