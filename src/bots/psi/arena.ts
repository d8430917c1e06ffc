import * as z from 'zod';
import type { Movement } from '../../worlds/psi/codec.js';
import type { Note } from '../../worlds/psi/notes.js';
import { PILOT_NAMES } from '../../worlds/psi/rules/pilots.js';
import { serverWith } from '../../worlds/psi/server/index.js';
import type { Settings } from '../../worlds/psi/settings.js';
import type { Point } from '../../worlds/scene.js';
import type { Arena } from '../world-module.js';
import type { PsiObservation } from './entrant.js';

const MOVES = { move: 'move', left: 'turnLeft', right: 'turnRight' } as const;
const moveSchema = z.enum(['move', 'left', 'right']);
/** What a robot that does not get home costs its pilot: about three ordinary trips. */
const LOST_TRIP_COMMANDS = 100;

const pair = ({ x, y }: Point): [number, number] => [x, y];

export const arena: Arena<Settings, Note> = {
  seat: 'server',
  scenario: 'psi-trials',
  entrants: PILOT_NAMES,
  entrantSetting: 'pilot',
  unit: 'commands a trip',
  harness: (strategy) =>
    serverWith((host, _, robot) => {
      const decide = strategy(host.random.stream(robot));
      return ({ position, heading, obstacles, blindBumps }): Movement => {
        const observation: PsiObservation = {
          position: position ? pair(position) : null,
          heading: heading ?? null,
          obstacles: obstacles.map(pair),
          blocked: blindBumps.includes(0),
        };
        const answer = decide(observation);
        const move = moveSchema.safeParse(answer);
        if (!move.success)
          throw new Error(
            `it answered ${JSON.stringify(answer)?.slice(0, 80)}, and not "move", "left" or "right"`,
          );
        return MOVES[move.data];
      };
    }),
  score(outcome) {
    const [robots, home] = [Number(outcome.robots), Number(outcome.home)];
    return (Number(outcome.meanCommands) * home + LOST_TRIP_COMMANDS * (robots - home)) / robots;
  },
};
