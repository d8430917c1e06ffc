import { inspect } from 'node:util';
import * as z from 'zod';
import { printable } from '../../actors/printable.js';
import { isAction, parseCommand, type Action } from '../../worlds/labyrinth/codec.js';
import type { Note } from '../../worlds/labyrinth/notes.js';
import type { Settings } from '../../worlds/labyrinth/settings.js';
import type { Arena } from '../world-module.js';
import { observationOf } from './behaviours/observation.js';
import { botWith } from './client/index.js';

const MAX_QUOTED = 80;

const standings = z.array(z.object({ member: z.string(), place: z.number() }));

function actionIn(answer: unknown): Action {
  const command = parseCommand(typeof answer === 'string' ? answer.toUpperCase() : '');
  if (isAction(command)) return command;
  const said = printable(inspect(answer, { breakLength: Infinity }).slice(0, MAX_QUOTED));
  throw new Error(`it answered ${said}, and not "MOVE N", "ATTACK E", "PICKUP" or the like`);
}

export const arena: Arena<Settings, Note> = {
  seat: 'bots',
  scenario: 'labyrinth-match',
  freeForAll: 'labyrinth-crowd',
  entrants: ['champion', 'explorer', 'fighter', 'random'],
  harness: (strategy) =>
    botWith(({ random }) => {
      const decide = strategy(random);
      return { choose: (known) => actionIn(decide(observationOf(known))) };
    }),
  score(outcome, member) {
    const places = standings.parse(outcome.standings);
    return places.find((standing) => standing.member === member)?.place ?? places.length + 1;
  },
};
