import type { Actor } from 'xstate';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { parseCommand, plain } from '../../../worlds/labyrinth/codec/index.js';
import { isAction } from '../../../worlds/labyrinth/codec/messages.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import { sceneOfKnowledge } from '../../../worlds/labyrinth/view/scene.js';
import type { Player } from '../../world-module.js';
import { nameOf, remembering, verdictOf } from '../client/index.js';
import { person, type Task } from './person.js';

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
    const knowledge = new Knowledge(config.settings);
    let actor: Actor<typeof person> | undefined;
    const onEnd = (): void => {
      actor = undefined;
      if (!knowledge.ending) knowledge.log('The connection has ended', -1);
      host.finish(verdictOf(knowledge));
    };
    dial(host, serverOf(config), (connection) => {
      const wiring = { input: { name, knowledge }, codec: remembering(knowledge), onEnd };
      actor = wire(host, connection, person, wiring);
    });
    const give = (task: Task | undefined): void => {
      if (task && knowledge.hasTurn) actor?.send({ type: 'task', task });
    };
    return {
      help: ['arrows move or attack', 'space pick up', 'e end turn', 'Enter shout'],
      press: (key) => give(KEYS.get(key)),
      command(line) {
        if (!actor) return 'You are not in a game.';
        const command = parseCommand(line.trim().toUpperCase());
        if (isAction(command)) {
          give(command);
          return knowledge.hasTurn ? undefined : 'It is not your turn.';
        }
        if (knowledge.views === 0) return 'You may shout once you have seen the maze.';
        const text = plain(shortened(line.replace(/^\s*shout\s/i, '')));
        if (text) actor.send({ type: 'shout', text });
        return undefined;
      },
      scene: () => sceneOfKnowledge(knowledge, name),
    };
  },
};
