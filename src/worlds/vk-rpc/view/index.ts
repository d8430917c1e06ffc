import type { RunInfo } from '../../checker.js';
import type { Reporter } from '../../world.js';
import type { Message } from '../codec/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { sceneOf } from './scene.js';
import { Tally } from './tally.js';

export function reporter({ members }: RunInfo<Settings>): Reporter<Message, Note> {
  const tally = new Tally(members);
  return {
    notable$: tally.notables.event$,
    see: (entry) => tally.see(entry),
    outcome: () => ({ calls: tally.calls, ...tally.endings, shutdowns: tally.shutdowns }),
    achieved: () => tally.endings.answered > 0,
    summary() {
      const { calls, served, shutdowns } = tally;
      const { answered, cancelled, timedOut, lost, failed } = tally.endings;
      if (calls === 0) return [`${served} requests were answered`];
      const rest = Object.entries({ cancelled, 'timed out': timedOut, lost, failed })
        .filter(([, count]) => count > 0)
        .map(([how, count]) => `, ${count} ${how}`);
      const through = shutdowns === 1 ? 'a shutdown' : `${shutdowns} shutdowns`;
      return [
        `${answered} of ${calls} calls were answered${rest.join('')}`,
        ...(shutdowns > 0 && lost === 0 ? [`No call was lost in ${through}`] : []),
      ];
    },
    scene: (selected, nowMs) => sceneOf(tally, selected, nowMs),
  };
}
