import type { NotableEvent } from '../../world.js';
import type { Message } from '../codec.js';
import { gearTaken, type Knowledge } from '../rules/knowledge.js';
import { GEAR } from '../rules/maze.js';
import { escapeOf } from '../rules/words.js';
import type { PlayerModel } from './model.js';

type Deed = Pick<NotableEvent, 'text' | 'tone'>;

/** What a player did, at the server, before the model has seen the message. */
export function deedOf(
  player: PlayerModel,
  message: Message,
  attacker: PlayerModel | undefined,
): Deed | undefined {
  const { game, pending, at, gold, hitPoints } = player;
  if (message.type === 'win') return { text: escapeOf(player), tone: 'good' };
  if (message.type === 'lose' && hitPoints <= 0)
    return { text: `was killed by ${attacker?.name ?? 'another player'}`, tone: 'bad' };
  if (message.type === 'treasureMod') return goldTaken(message.by, gold, game.map.goal);
  const isTaken = pending?.type === 'pickUp' && message.type === 'succeed';
  return isTaken ? itemTaken(game.tileAt(at)) : undefined;
}

/** The same from what a client knew before the message, and knows after it. */
export function ownDeedOf(before: Knowledge, message: Message, after: Knowledge): Deed | undefined {
  if (message.type === 'treasureMod') return goldTaken(message.by, before.gold, before.goal);
  if (message.type === 'succeed') return itemTaken(gearTaken(before));
  if (message.type === 'helloReply') return { text: 'entered the labyrinth', tone: 'dim' };
  switch (before.ending ? undefined : after.ending) {
    case 'won':
      return { text: escapeOf(after), tone: 'good' };
    case 'dead':
      return { text: 'was killed by another player', tone: 'bad' };
    case 'lost':
      return { text: 'lost, as another player escaped first', tone: 'warn' };
    case 'turnedAway':
      return { text: 'was given no place in the game', tone: 'warn' };
    case undefined:
      return undefined;
  }
}

function goldTaken(by: number, had: number, goal: number | undefined): Deed | undefined {
  const needed = goal === undefined ? '' : ` of the ${goal} needed`;
  return by > 0
    ? { text: `took ${by} gold, and had ${had + by}${needed}`, tone: 'warn' }
    : undefined;
}

function itemTaken(tile: string | undefined): Deed | undefined {
  const item = GEAR.get(tile ?? '');
  return item ? { text: `took the ${item}`, tone: 'info' } : undefined;
}
