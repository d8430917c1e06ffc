import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { Connections } from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { LOG_FILE } from './log-checker.js';
import { ReportChecker } from './report-checker.js';
import { RoverChecker } from './rover-checker.js';
import { SessionChecker } from './session-checker.js';
import type { Saw } from './sometimes.js';
import type { Reply } from './spec.js';
import { StoreChecker } from './store-checker.js';

const REAL_SLACK_MS = 500;
/** The spec gives a reply no time of its own, and many servers count whole seconds. */
const LENIENT_SLACK_MS = 2000;

/** The bots that break the protocol on purpose. Any other is held to it. */
const INTRUDERS = ['impostor', 'babbler', 'sleeper', 'tester', 'person'];

function mayEarn(bot = ''): Reply[] | undefined {
  if (INTRUDERS.includes(bot)) return undefined;
  return bot === 'dusty' ? ['askPassword', 'ok', 'badChecksum'] : ['askPassword', 'ok'];
}

export function invariants(
  { settings, members, real }: RunInfo<Settings>,
  violate: Violate,
  saw: Saw,
): Checker<Tagged, Note> {
  const bots = new Map(members.map(({ name, bot }) => [name, bot]));
  const store = new StoreChecker(settings.storeLimit, violate, saw);
  const reports = new ReportChecker(violate);
  let strictness = { slackMs: LENIENT_SLACK_MS, hasPromised: false };
  /** A line of the log belongs to the connection that was read last. */
  let lastRead = '';
  const about =
    (robot: string): Violate =>
    (invariant, detail) =>
      violate(invariant, `${robot} ${detail}`);

  const sessions = new Connections(
    (opening) => new SessionChecker(opening, strictness, store, about(opening.peer), saw),
  );
  const rovers = new Connections(
    ({ host, t }) => new RoverChecker(mayEarn(bots.get(host)), t, about(host)),
  );

  const noted = (note: Note, host: string): void => {
    if (note.type === 'promise') {
      strictness = { slackMs: real ? REAL_SLACK_MS : 0, hasPromised: true };
      store.hasShares = note.hasShares ?? false;
    } else if (note.type === 'logged') {
      if (note.file !== LOG_FILE)
        violate('logged', `a line went to "${note.file}", not ${LOG_FILE}`);
      store.take(Buffer.byteLength(note.line));
      sessions.open.find(({ link }) => link === lastRead)?.log.logged(note.line);
    } else if (note.type === 'visit' && note.result === 'failed') {
      // A robot that takes a right reply for a wrong one shows nothing of that in its bytes.
      violate('earned-reply', `${host} ${note.text}`);
    }
  };
  const atSatellite = (entry: Entry): void => {
    // Only a program on one of the lab's hosts has its machines, and its folder, in the journal.
    store.isInSight ||= entry.type === 'event' || entry.type === 'file';
    if (entry.type === 'file') store.file(entry);
    else if (entry.type === 'read') lastRead = entry.link;
    else if (entry.type === 'stop') store.stopped();
    sessions.see(entry);
    if (strictness.hasPromised) reports.see(entry);
  };

  return {
    see(entry) {
      if (entry.type === 'note') noted(entry.note, entry.host);
      else if (entry.host === 'server') atSatellite(entry);
      else rovers.see(entry);
    },
    end(nowMs) {
      for (const session of sessions.open) session.stillOpen(nowMs);
    },
  };
}
