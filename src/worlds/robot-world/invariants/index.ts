import type { Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { Connections } from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings/index.js';
import { breachIn } from './breach.js';
import { ClientChecker } from './client-checker.js';
import { ServerChecker } from './server-checker.js';

/** Judges each client at its end, and the server at its own if the journal has that. */
export function invariants(
  runInfo: RunInfo<Settings>,
  violate: Violate,
  saw: (what: string) => void,
): Checker<Tagged, Note> {
  const bots = new Map(runInfo.members.map(({ name, bot }) => [name, bot]));
  let isServerSeen = false;
  let server: ServerChecker | undefined = new ServerChecker(runInfo, saw);
  const clients = new Connections(
    ({ host: name }) =>
      new ClientChecker({ name, bot: bots.get(name) }, () => isServerSeen, violate),
  );

  // After a breach the model and the server are in different worlds, until the server starts anew.
  const judge = (step: () => void): void => {
    const breach = breachIn(step);
    if (!breach) return;
    server = undefined;
    violate(breach.invariant, breach.message);
  };

  return {
    see(entry) {
      if (entry.host !== 'server') return clients.see(entry);
      isServerSeen ||= entry.type === 'open';
      if (entry.type === 'start') server = new ServerChecker(runInfo, saw);
      else if (entry.type !== 'event') judge(() => server?.see(entry));
      if (entry.type === 'stop' || entry.type === 'finish') server = undefined;
    },
    end: (nowMs) => judge(() => server?.expectNothingOverdue(nowMs)),
  };
}
