import type { Host } from '../../actors/host.js';
import type { Verdict } from '../../actors/journal.js';
import { quoted } from '../../actors/printable.js';
import type { Controls, ProgramConfig } from '../../worlds/world.js';

/** Enough for a text that follows a padded header. */
const QUOTED_BYTES = 160;

/** A failure gains the bot's last reply, with its padding cut short. */
export function withLastReply({ lastReply }: Host, verdict: Verdict): Verdict {
  if (verdict.ok || !lastReply) return verdict;
  const reply = quoted(lastReply, QUOTED_BYTES).replace(/(\\x00){5,}/g, '\\x00…');
  return { ok: false, text: `${verdict.text}; the last reply was ${reply}` };
}

export function isServerInRun({ roster }: ProgramConfig): boolean {
  return roster.some(({ bot }) => bot === undefined);
}

/**
 * The controls of a bot that fails if it is stopped before its end, and says how far it got. Beside
 * its own server it has none: there a stop is a fault, after which it may be started again.
 */
export function failsIfStopped(
  host: Host,
  config: ProgramConfig,
  progress: () => string,
): Controls {
  if (isServerInRun(config)) return {};
  return {
    shutDown: () =>
      host.finish(withLastReply(host, { ok: false, text: `was stopped ${progress()}` })),
  };
}
