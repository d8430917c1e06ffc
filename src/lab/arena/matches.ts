import { packagePath } from '../package.js';
import { expectShortRuns } from '../run/heap.js';
import type { Loaded } from '../scenario/plan.js';
import type { Entrant } from './entrants.js';
import type { Ground } from './match-thread.js';
import { planMatch, play, type Match, type Played } from './tournament.js';

/** Matches that are handed to each thread ahead of the one that is waited for. */
const AHEAD = 8;

/** Plays the matches in this thread. */
export async function* inTurn(
  loaded: Loaded,
  entrants: readonly Entrant[],
  matches: Iterable<Match>,
): AsyncGenerator<Played> {
  for (const match of matches) {
    yield await play(planMatch(loaded, entrants, match), match);
    // Returns to the event loop, so that Ctrl-C is noticed.
    await new Promise(setImmediate);
  }
}

/** Plays them on several threads, and gives them in their own order, on which ratings depend. */
export async function* onThreads(
  ground: Ground,
  jobs: number,
  matches: Iterable<Match>,
): AsyncGenerator<Played> {
  const { Piscina } = await import('piscina');
  expectShortRuns();
  const piscina = new Piscina<[Ground, Match], Played>({
    filename: packagePath('dist', 'command', 'match-thread.js'),
    minThreads: jobs,
    maxThreads: jobs,
  });
  const underWay: Promise<Played>[] = [];
  try {
    for (const match of matches) {
      const playing = piscina.run([ground, match]);
      // Only the oldest is awaited, and those behind it fail when the threads are ended.
      playing.catch(() => undefined);
      if (underWay.push(playing) > AHEAD * jobs) yield* underWay.splice(0, 1);
    }
    yield* underWay;
  } finally {
    await piscina.destroy();
  }
}
