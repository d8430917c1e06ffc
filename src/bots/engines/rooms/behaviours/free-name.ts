import type { Host } from '../../../../actors/host.js';
import type { Verdict } from '../../../../actors/journal.js';
import type { BotSettings } from '../../../../worlds/engines/rooms/settings.js';
import type { ProgramConfig } from '../../../../worlds/world.js';
import type { UserModel } from '../client/user.js';

const OTHER_NAMES = 3;

export interface Naming {
  readonly maxLength: number;
  /** How a server's last refusal says that a name is somebody else's. */
  readonly refusal: RegExp;
}

/** Told how a bot's connection ended. */
export type Finish = (verdict: Verdict, user: UserModel) => void;

/**
 * Starts a bot, and starts it again under another name while its own is somebody else's. A bot that
 * was given a password wants that account, and no other.
 */
export function underFreeName<S extends BotSettings>(
  host: Host,
  config: ProgramConfig<S>,
  wanted: string,
  naming: Naming | undefined,
  start: (config: ProgramConfig<S>, finish: Finish) => void,
): void {
  const attempt = (settings: S, triesLeft: number): void =>
    start({ ...config, settings }, (verdict, { name, lastWord }) => {
      const isTaken = name === '' && naming?.refusal.test(lastWord);
      if (!naming || !isTaken || triesLeft === 0) return host.finish(verdict);
      const other = wanted.slice(0, naming.maxLength - 3) + host.random.int(100, 999);
      host.log(`the name ${settings.name ?? wanted} is taken, so it tries ${other}`);
      attempt({ ...settings, name: other }, triesLeft - 1);
    });
  attempt(config.settings, config.settings.password ? 0 : OTHER_NAMES);
}
