import type { Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { Connections } from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings/index.js';
import { breachIn } from './breach.js';
import { ClientChecker, type ServerStatus } from './client-checker.js';
import { ServerChecker } from './server-checker.js';

/** Judges each client at its end, and the server at its own if the journal has that. */
export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker<Tagged, Note> {
  const members = new Map(runInfo.members.map((member) => [member.name, member]));
  const status: ServerStatus = { isSeen: false, isExact: false };
  let server: ServerChecker | undefined = new ServerChecker(runInfo, saw);
  /** By host, for its last connection. A program's verdict comes after the close. */
  const latest = new Map<string, ClientChecker>();
  const clients = new Connections(({ host }) => {
    const checker = new ClientChecker(host, members.get(host), status, violate);
    latest.set(host, checker);
    return checker;
  });

  // After a breach the model and the server are in different worlds, until the server starts anew.
  const judge = (step: () => void): void => {
    const breach = breachIn(step);
    if (!breach) return;
    server = undefined;
    status.isExact = false;
    violate(breach.invariant, breach.message);
  };

  return {
    see(entry) {
      if (entry.host !== 'server') {
        if (entry.type === 'finish') latest.get(entry.host)?.finished(entry.verdict);
        if (entry.type === 'stop') latest.delete(entry.host);
        return clients.see(entry);
      }
      status.isSeen ||= entry.type === 'open';
      if (entry.type === 'start') server = new ServerChecker(runInfo, saw);
      else if (entry.type !== 'event') judge(() => server?.see(entry));
      if (entry.type === 'note' && server?.isBundled) status.isExact = !runInfo.real;
      if (entry.type === 'stop' || entry.type === 'finish') server = undefined;
    },
    end(nowMs) {
      judge(() => server?.expectNothingOverdue(nowMs));
      for (const client of clients.open) client.expectHeadway(nowMs);
    },
  };
}
