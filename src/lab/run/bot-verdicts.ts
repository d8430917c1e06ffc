import type { Verdict } from '../../actors/journal.js';
import { LastContacts } from './last-contacts.js';
import type { Run, Running } from './run.js';

const STOPPED = 'was stopped';
const ANSWER_MS = 2000;

/** Follows a run of bots against a stranger's server, to say afterwards how each one fared. */
export function verdictsOf(run: Run): (bot: string) => Verdict {
  const { roles, worldModule } = run.plan;
  const contacts = new LastContacts(roles);
  const members = new Map<string, Running | undefined>();
  let endMs = 0;
  run.entry$.subscribe((entry) => {
    if (entry.type === 'start') members.set(entry.host, run.running.get(entry.host));
    contacts.see(entry);
    endMs = entry.t;
  });
  /** In a world with no end, being stopped is no failure for a bot that has got going. */
  const stopped = (bot: string): Verdict =>
    (members.get(bot)?.controls?.hasActed?.() ?? contacts.hasHeard(bot))
      ? { ok: Boolean(worldModule.world.openEnded), text: STOPPED }
      : { ok: false, text: 'was stopped before it had acted' };
  return (bot) => {
    const { ok, text } = run.verdicts.get(bot) ?? stopped(bot);
    const isWaiting = ok && text === STOPPED && worldModule.world.answersEveryRequest;
    const request = isWaiting && contacts.unanswered(bot, endMs - ANSWER_MS);
    if (request) return { ok: false, text: `was stopped with no answer to ${request}` };
    return { ok, text: ok ? text : contacts.explain(bot, text) };
  };
}
