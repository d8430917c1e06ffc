import { adoptScenario, loadWorld } from '../scenario/load.js';
import type { Loaded } from '../scenario/plan.js';
import { loadEntrants, type Entrant } from './entrants.js';
import { planMatch, play, type Match, type Played } from './tournament.js';

/** All that a thread needs for the matches of one tournament. */
export interface Ground extends Pick<Loaded, 'name' | 'scenario'> {
  readonly specs: readonly string[];
}

let ready: Promise<[Loaded, Entrant[]]> | undefined;

/** A worker thread's task. */
export default async function playMatch([ground, match]: [Ground, Match]): Promise<Played> {
  const [loaded, entrants] = await (ready ??= load(ground));
  return play(planMatch(loaded, entrants, match), match);
}

async function load({ name, scenario, specs }: Ground): Promise<[Loaded, Entrant[]]> {
  return [
    await adoptScenario(name, scenario),
    await loadEntrants(await loadWorld(scenario.world), specs),
  ];
}
