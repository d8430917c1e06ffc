import * as z from 'zod';
import { isAction, parseCommand, type Action } from '../../worlds/labyrinth/codec.js';
import type { Note } from '../../worlds/labyrinth/notes.js';
import type { Settings } from '../../worlds/labyrinth/settings.js';
import type { Arena } from '../world-module.js';
import { observationOf } from './behaviours/observation.js';
import { botWith } from './client/index.js';

const standings = z.array(z.object({ member: z.string(), place: z.number() }));

function actionIn(answer: unknown): Action {
  const command = parseCommand(typeof answer === 'string' ? answer.toUpperCase() : '');
  if (isAction(command)) return command;
  throw new Error('its answer is not like "MOVE N", "ATTACK E", "PICKUP" or "ENDTURN"');
}

export const arena: Arena<Settings, Note> = {
  seat: 'bots',
  scenario: 'labyrinth-match',
  entrants: ['explorer', 'fighter', 'random'],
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
