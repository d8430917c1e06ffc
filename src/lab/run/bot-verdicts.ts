import type { Verdict } from '../../actors/journal.js';
import { LastContacts } from './last-contacts.js';
import type { Run, Running } from './run.js';

/** Follows a run of bots against a stranger's server, to say afterwards how each one fared. */
export function verdictsOf(run: Run): (bot: string) => Verdict {
  const { roles, worldModule } = run.plan;
  const contacts = new LastContacts(roles);
  const members = new Map<string, Running | undefined>();
  run.entry$.subscribe((entry) => {
    if (entry.type === 'start') members.set(entry.host, run.running.get(entry.host));
    contacts.see(entry);
  });
  /** In a world with no end, being stopped is no failure for a bot that has got going. */
  const stopped = (bot: string): Verdict =>
    (members.get(bot)?.controls?.hasActed?.() ?? contacts.hasHeard(bot))
      ? { ok: Boolean(worldModule.world.openEnded), text: 'was stopped' }
      : { ok: false, text: 'was stopped before it had acted' };
  return (bot) => {
    const { ok, text } = run.verdicts.get(bot) ?? stopped(bot);
    return {
      ok,
      text: ok || !contacts.hasTried(bot) ? text : `${text}: ${contacts.describe(bot)}`,
    };
  };
}
