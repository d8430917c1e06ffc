import { mergeMap, Subject } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec, isAction, parseCommand, plain } from '../../../worlds/labyrinth/codec.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { knowledgeOf, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import { sceneOfKnowledge } from '../../../worlds/labyrinth/view/scene.js';
import type { Player } from '../../world-module.js';
import { nameOf, verdictOf } from '../client/index.js';
import { person, type Task, type Typed } from './person.js';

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
  start(host, config) {
    const name = nameOf(host, config.settings);
    const input = { name, known: knowledgeOf(config.settings), tasks: [] };
    const typed$ = new Subject<Typed>();
    let running: RunningMachine<typeof person> | undefined;
    const end$ = connect(host, serverOf(config)).pipe(
      mergeMap((connection) => {
        running = attach(host, connection, person, { input, codec: clientCodec });
        return running.receive(typed$).done$;
      }),
    );
    host.subscribe(end$, (known) => host.finish(verdictOf(known)));
    const known = (): Knowledge => (running?.snapshot.context ?? input).known;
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
      scene: () => sceneOfKnowledge(known(), name),
    };
  },
};
