import type { Checker, RunInfo, Violate } from '../../checker.js';
import {
  Connections,
  type ConnectionChecker,
  type Opening,
} from '../../engines/invariants/connections.js';
import type { Settings } from '../settings.js';
import { BlameChecker } from './blame-checker.js';
import type { Context } from './context.js';
import { RobotChecker } from './robot-checker.js';
import { ServerChecker } from './server-checker.js';
import { SessionChecker } from './session-checker.js';
import type { Saw } from './sometimes.js';

const REAL_SLACK_MS = 500;

/** The bots that break the protocol on purpose. Any other is held to it. */
const FAULTY = new Set([
  ...['wrong-key', 'wrong-code', 'babbler', 'rambler', 'restless', 'boaster', 'mute', 'flat'],
  ...['mumbler', 'stutterer', 'drawler', 'droner', 'skidder', 'tester', 'person'],
]);

interface EndChecker extends ConnectionChecker {
  stillOpen?(t: number): void;
}

/** What the server says is judged at both ends. Each side's times are exact only at its own. */
export function invariants(runInfo: RunInfo<Settings>, violate: Violate, saw: Saw): Checker {
  const { settings, members, real } = runInfo;
  const slackMs = real ? REAL_SLACK_MS : 0;
  const faulty = new Set(members.flatMap(({ name, bot = '' }) => (FAULTY.has(bot) ? name : [])));
  const told = new Set<string>();
  const violateOnce: Violate = (invariant, detail) => {
    if (!told.has(detail)) violate(invariant, detail);
    told.add(detail);
  };
  const own: Context = { slackMs, mayPass: true, violate: violateOnce, saw };
  const fromAfar: Context = { ...own, slackMs: Infinity, saw: () => undefined };
  let server = own;
  const blames = new BlameChecker(violateOnce);

  const atServer = ({ peer, t }: Opening): EndChecker =>
    new ServerChecker(server, new SessionChecker(server, peer, t), t + settings.tripLimit);

  const atRobot = ({ host, t: openedMs }: Opening): EndChecker => {
    const session = new SessionChecker(fromAfar, host, openedMs);
    if (!faulty.has(host)) return new RobotChecker(own, session);
    return {
      read: (bytes, t) => session.serverSent(bytes.toString('latin1'), t),
      sent: (bytes, t) => session.robotSent(bytes.toString('latin1'), t),
    };
  };

  const ends = new Connections((opening) => (opening.dialled ? atRobot : atServer)(opening));
  return {
    see(entry) {
      if (entry.type === 'note' && entry.note.type === 'promise')
        server = { ...own, mayPass: false, promised: settings };
      ends.see(entry);
      if (server.promised && entry.host === 'server') blames.see(entry);
    },
    end(nowMs) {
      for (const end of ends.open) end.stillOpen?.(nowMs);
    },
  };
}
