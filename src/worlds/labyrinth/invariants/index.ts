import { quoted } from '../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../world.js';
import { textOf, type Message } from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { GameChecker } from './game-checker.js';

/** The game's checker goes by what the server heard, so that is first held against what was sent. */
export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const checker = new GameChecker(runInfo, violate);
  const underWay = new Map<string, string[]>();
  return {
    see(entry) {
      if (entry.host !== 'server') {
        if (entry.type === 'open') underWay.set(entry.link, []);
        if (entry.type === 'sent') underWay.get(entry.link)?.push(textOf(entry.message));
        return;
      }
      if (entry.type === 'heard' && underWay.has(entry.link)) {
        const [sent = '', heard] = [underWay.get(entry.link)?.shift(), textOf(entry.message)];
        if (sent !== heard) {
          violate('commands-intact', `${entry.peer} sent ${quoted(sent)}, not ${quoted(heard)}`);
          underWay.delete(entry.link);
        }
      }
      checker.see(entry);
    },
    end: (nowMs) => checker.end(nowMs),
  };
}
