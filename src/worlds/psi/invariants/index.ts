import type { Checker, RunInfo, Violate } from '../../checker.js';
import {
  Connections,
  type ConnectionChecker,
  type Opening,
} from '../../engines/invariants/connections.js';
import type { Settings } from '../settings.js';
import { RobotChecker } from './robot-checker.js';
import { SessionChecker } from './session-checker.js';
import type { Saw } from './sometimes.js';

const REAL_SLACK_MS = 500;

/** The bots that break the protocol on purpose. Any other is held to it. */
const FAULTY = new Set([
  ...['wrong-key', 'wrong-code', 'babbler', 'rambler', 'restless', 'boaster', 'mute', 'flat'],
  ...['mumbler', 'stutterer', 'drawler', 'skidder', 'tester', 'person'],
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
  let promised: Settings | undefined;

  const about =
    (robot: string): Violate =>
    (invariant, detail) => {
      const text = `${robot} ${detail}`;
      if (!told.has(text)) violate(invariant, text);
      told.add(text);
    };

  const atServer = ({ peer, t: openedMs }: Opening): EndChecker => {
    const strictness = { slackMs, mayPass: !promised, promised };
    const session = new SessionChecker(strictness, about(peer), openedMs, saw);
    return {
      read: (bytes, t) => session.robotSent(bytes, t),
      sent: (bytes, t) => session.serverSent(bytes, t),
      stillOpen: (t) => session.stillOpen(t),
      closed(by, t) {
        if (by === 'self' && t < openedMs + settings.tripLimit - slackMs)
          return session.serverClosed(t);
        if (by === 'self') saw('a trip runs into the tripLimit');
        session.stillOpen(t);
      },
    };
  };

  const atRobot = ({ host, t: openedMs }: Opening): EndChecker => {
    const session = new SessionChecker({ slackMs: Infinity, mayPass: true }, about(host), openedMs);
    if (!faulty.has(host)) return new RobotChecker(session, slackMs, about(host), saw);
    return {
      read: (bytes, t) => session.serverSent(bytes, t),
      sent: (bytes, t) => session.robotSent(bytes, t),
    };
  };

  const ends = new Connections((opening) => (opening.dialled ? atRobot : atServer)(opening));
  return {
    see(entry) {
      if (entry.type === 'note' && entry.note.type === 'promise') promised = settings;
      ends.see(entry);
    },
    end(nowMs) {
      for (const end of ends.open) end.stillOpen?.(nowMs);
    },
  };
}
