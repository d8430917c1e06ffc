import type { Actor } from 'xstate';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { parseCommand, plain } from '../../../worlds/labyrinth/codec/index.js';
import { isAction } from '../../../worlds/labyrinth/codec/messages.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { Memory } from '../../../worlds/labyrinth/rules/knowledge.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import { sceneOfMemory } from '../../../worlds/labyrinth/view/scene.js';
import type { Player } from '../../world-module.js';
import { nameOf, remembering, verdictOf } from '../client/index.js';
import { person, type Order } from './person.js';

/** At four bytes each, they still fit in a command. */
const MAX_SHOUT_LENGTH = 250;

const shortened = (text: string): string => Array.from(text).slice(0, MAX_SHOUT_LENGTH).join('');

const KEYS = new Map<string, Order>([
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
    const memory = new Memory(config.settings);
    let actor: Actor<typeof person> | undefined;
    const onEnd = (): void => {
      actor = undefined;
      if (!memory.ending) memory.log('The connection has ended', -1);
      host.finish(verdictOf(memory));
    };
    dial(host, serverOf(config), (connection) => {
      const wiring = { input: { name, memory }, codec: remembering(memory), onEnd };
      actor = wire(host, connection, person, wiring);
    });
    const give = (order: Order | undefined): void => {
      if (order && memory.hasTurn) actor?.send({ type: 'order', order });
    };
    return {
      help: ['arrows move or attack', 'space pick up', 'e end turn', 'Enter shout'],
      press: (key) => give(KEYS.get(key)),
      command(line) {
        if (!actor) return 'You are not in a game.';
        const command = parseCommand(line.trim().toUpperCase());
        if (isAction(command)) {
          give(command);
          return memory.hasTurn ? undefined : 'It is not your turn.';
        }
        if (memory.views === 0) return 'You may shout once you have seen the maze.';
        const text = plain(shortened(line.replace(/^\s*shout\s/i, '')));
        if (text) actor.send({ type: 'shout', text });
        return undefined;
      },
      scene: () => sceneOfMemory(memory, name),
    };
  },
};
