import type { Host } from '../../../../actors/host.js';
import type { Verdict } from '../../../../actors/journal.js';
import { cutText } from '../../../../worlds/engines/console/text.js';
import type { BotSettings } from '../../../../worlds/engines/rooms/settings.js';
import type { ProgramConfig } from '../../../../worlds/world.js';
import type { Ending } from '../client/machine.js';
import type { UserModel } from '../client/user.js';

const OTHER_NAMES = 3;

export interface Naming {
  readonly maxLength: number;
  /** How a server's last refusal says that a name is somebody else's, unless it only hangs up. */
  readonly refusal: RegExp | 'hang-up';
  /** A name is a connection's, and a server that is asked for it may find that connection dead. */
  readonly mayComeFree?: boolean;
}

/** Told how a bot's connection ended. */
export type Finish = (verdict: Verdict, user: UserModel, ending: Ending) => void;

function isTaken({ refusal }: Naming, user: UserModel, ending: Ending): boolean {
  if (refusal !== 'hang-up') return user.name === '' && refusal.test(user.lastWord);
  return ending.type === 'disconnected' && user.name !== '' && !user.wasServed && !user.isDismissed;
}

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
  const attempt = (settings: S, triesLeft: number, asksAgain = false): void =>
    start({ ...config, settings }, (verdict, user, ending) => {
      if (!naming || !isTaken(naming, user, ending)) return host.finish(verdict);
      if (asksAgain) return attempt(settings, triesLeft);
      if (triesLeft === 0) return host.finish(verdict);
      const other = cutText(wanted, naming.maxLength - 3) + host.random.int(100, 999);
      host.log(`the name ${settings.name ?? wanted} is taken, so it tries ${other}`);
      attempt({ ...settings, name: other }, triesLeft - 1);
    });
  attempt(config.settings, config.settings.password ? 0 : OTHER_NAMES, naming?.mayComeFree);
}
