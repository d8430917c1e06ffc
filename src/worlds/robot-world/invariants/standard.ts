import type { RunInfo } from '../../checker.js';
import type { Settings } from '../settings/index.js';

/** What one life of a server is held to. */
export interface Standard {
  readonly settings: Settings;
  /**
   * It announced its layout, as only the bundled server does. So it has read the settings, notes
   * the end of each job, and keeps to the manual where the spec leaves a choice.
   */
  readonly isBundled: boolean;
  /** The run's own bots, in the order of their seats. */
  readonly seated: readonly string[];
  /** How early or late its timers may be. */
  readonly slackMs: number;
  /** How long it may owe a message. */
  readonly patienceMs: number;
}

export function standardOf(
  { settings, real, members }: RunInfo<Settings>,
  isBundled: boolean,
): Standard {
  const slackMs = real ? 1000 : isBundled ? 1e-6 : 500;
  const seated = members.flatMap(({ name, bot }) => (bot === undefined ? [] : name));
  return { settings, isBundled, seated, slackMs, patienceMs: 2000 + slackMs };
}
