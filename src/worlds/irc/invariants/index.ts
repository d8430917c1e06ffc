import type { Checker, RunInfo, Violate } from '../../checker.js';
import { sha256Of } from '../../engines/sha256.js';
import { lineByLine, type IrcEntry, type Message } from '../codec/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { AgreementChecker } from './agreement.js';
import { DeliveryChecker } from './delivery.js';
import { isQuiet, LinkModel } from './links.js';

/** RFC 1459, 2.3: a message is at most this long, with its CR LF. */
const LINE_BYTES = 512;
/** For the last stall of a storm, and a handshake. */
const RELINK_SLACK_MS = 4000;

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const servers = new Set(
    runInfo.members.filter(({ bot }) => bot === undefined).map(({ name }) => name),
  );
  const running = new Set<string>();
  const links = new LinkModel(servers);
  const agreement = new AgreementChecker(links, runInfo.settings.strict, violate);
  const delivery = new DeliveryChecker(links, violate);
  const seeFile = intactFiles(violate);

  const betweenSteps = (): void => {
    agreement.compare();
    if ([...links.all.values()].every(isQuiet)) delivery.settle();
  };
  return {
    see: lineByLine((entry) => {
      if (!servers.has(entry.host)) return seeFile(entry);
      if (entry.type === 'read') betweenSteps();
      else if (entry.type === 'start') running.add(entry.host);
      else if (entry.type === 'stop') running.delete(entry.host);
      else if (entry.type === 'sent' && entry.bytes.length > LINE_BYTES) {
        violate('line-length', `${entry.host} sent a line of ${entry.bytes.length} bytes`);
      }
      if (links.see(entry) || ('message' in entry && entry.message.type === 'KILL'))
        delivery.disturb();
      agreement.see(entry);
      delivery.see(entry);
    }),
    end(nowMs) {
      betweenSteps();
      const { ping, reconnect } = runInfo.settings;
      // A dead link is found out after two intervals, and may turn one attempt away until then.
      const dueMs =
        Math.max(runInfo.calmMs, links.changedMs) + 2 * (ping + reconnect) + RELINK_SLACK_MS;
      const [first = ''] = servers;
      const apart = [...servers].filter((name) => !links.around(first).has(name));
      if (nowMs > dueMs && running.size === servers.size && apart.length > 0) {
        violate(
          'splits-heal',
          `${apart.join(', ')} never linked to ${first} once the network was calm`,
        );
      }
    },
  };
}

/** A file that a client stores is, whole, one that a client offered. */
function intactFiles(violate: Violate): (entry: IrcEntry) => void {
  const offered = new Set<string>();
  return (entry) => {
    if (entry.type === 'note' && entry.note.type === 'offered') offered.add(entry.note.sha256);
    if (entry.type !== 'file' || !entry.bytes) return;
    if (!offered.has(sha256Of(entry.bytes))) {
      violate(
        'file-intact',
        `${entry.host} stored ${entry.name}, which is no file that was offered`,
      );
    }
  };
}
