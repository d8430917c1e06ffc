import type { Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { Connections, type ConnectionChecker } from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { AgreementChecker } from './agreement.js';
import { checkLength, ClientChecker } from './client-checker.js';
import { DccChecker } from './dcc.js';
import { LINE_BYTES, LineReader } from './lines.js';
import { LinkModel } from './links.js';
import { ServerModel } from './model.js';
import { ReaderChecker } from './readers.js';
import { ServerChecker } from './server-checker.js';

/** For the last stall of a storm, and a handshake. */
const RELINK_SLACK_MS = 4000;

export const SOMETIMES = [
  'a server splits off',
  'a burst brings a channel',
  'two nicknames collide',
  'a command follows a changed nickname',
  'a ban keeps a user out',
  'a query is answered from afar',
  'a line is cut to fit',
  'flood control holds a line back',
  'a silent connection is closed',
  'a CTCP query is answered',
  'a file arrives by DCC',
];

export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker<Tagged, Note> {
  const members = runInfo.members.filter(({ bot }) => bot === undefined);
  const servers = new Set(members.map(({ name }) => name));
  /** For the servers that are running. */
  const checkers = new Map<string, ServerChecker>();
  const links = new LinkModel(servers);
  const agreement = new AgreementChecker(links, checkers, runInfo.settings.strict, violate);
  const readers = new ReaderChecker(servers, violate);
  const dcc = new DccChecker(violate, saw);

  const start = (host: string): void => {
    const { settings = runInfo.settings } = members.find(({ name }) => name === host) ?? {};
    const others = members.filter(({ name }) => name !== host).map((each) => each.settings.name);
    checkers.set(
      host,
      new ServerChecker(host, new ServerModel(settings, others, runInfo.real, saw), violate),
    );
  };
  const lengthChecker = (host: string): ConnectionChecker => {
    const reader = new LineReader();
    const sent = (bytes: Buffer): void => {
      for (const text of reader.take(bytes)) {
        checkLength(host, text, violate);
        if (text.length === LINE_BYTES) saw('a line is cut to fit');
      }
    };
    return { sent, read: () => undefined };
  };
  const connections = new Connections((opening) => {
    const { host, peer } = opening;
    if (servers.has(host)) return lengthChecker(host);
    if (dcc.isDirect(opening)) return dcc.checkerFor(opening);
    return new ClientChecker(host, violate, saw, dcc.offered, () => checkers.has(peer));
  });
  const betweenSteps = (nowMs: number): void => {
    if (links.all.size === 0) return;
    for (const checker of checkers.values()) checker.judge(nowMs);
    agreement.compare();
  };

  return {
    see(entry) {
      const { host } = entry;
      if (entry.type === 'event') return;
      connections.see(entry);
      readers.see(entry);
      if (!servers.has(host)) return dcc.see(entry);
      if (entry.type === 'read') betweenSteps(entry.t);
      else if (entry.type === 'start') start(host);
      else if (entry.type === 'note') agreement.note(host, entry.note);
      else if (entry.type === 'stop') {
        checkers.delete(host);
        agreement.forget(host);
      }
      links.see(entry);
      checkers.get(host)?.see(entry);
    },
    end(nowMs) {
      for (const checker of checkers.values()) checker.end(nowMs);
      for (const client of connections.open) if (client instanceof ClientChecker) client.end(nowMs);
      agreement.compare();
      const { ping, reconnect } = runInfo.settings;
      // A dead link is found out after two intervals, and may turn one attempt away until then.
      const dueMs =
        Math.max(runInfo.calmMs, links.changedMs) + 2 * (ping + reconnect) + RELINK_SLACK_MS;
      const [first = ''] = servers;
      const apart = [...servers].filter((name) => !links.around(first).has(name));
      if (nowMs > dueMs && checkers.size === servers.size && apart.length > 0) {
        violate(
          'splits-heal',
          `${apart.join(', ')} never linked to ${first} once the network was calm`,
        );
      }
    },
  };
}
