import type { Host } from '../../actors/host.js';
import type { Bot, WorldModule } from '../../bots/world-module.js';
import type { Check } from '../../worlds/checking/check.js';
import { serverOf } from '../../worlds/config.js';
import type { ProgramConfig } from '../../worlds/world.js';
import { CHECK_TIMEOUT_MS, Dialogue } from './dialogue.js';

export const TESTER = 'tester';
export const TESTER_SUMMARY =
  'Plays dialogues from the checks, rude ones too, and leaves the verdict to the invariants';
const DIALOGUES = 5;

/** Adds the bot that every world with checks has. They are loaded only for a scenario that names it. */
export async function withTester(worldModule: WorldModule): Promise<WorldModule> {
  const checks =
    (await worldModule.world.checks?.())?.filter(
      ({ heavy, background }) => !heavy && !background,
    ) ?? [];
  if (checks.length === 0 || Object.hasOwn(worldModule.bots, TESTER)) return worldModule;
  const tester: Bot = {
    summary: TESTER_SUMMARY,
    start: (host, config) => play(host, config, host.random.shuffled(checks).slice(0, DIALOGUES)),
  };
  return { ...worldModule, bots: { ...worldModule.bots, [TESTER]: tester } };
}

/** Other clients and the network may spoil a dialogue, so how it ends says nothing of the server. */
function play(host: Host, config: ProgramConfig, [check, ...rest]: readonly Check[]): void {
  if (!check) return host.finish({ ok: true, text: 'played its dialogues' });
  const next = (): void => {
    deadline.cancel();
    dialogue.close();
    host.clock.after(0, () => play(host, config, rest));
  };
  const ends = { settings: config.settings, server: serverOf(config), local: config.address };
  const dialogue = new Dialogue(host, ends, next);
  const deadline = host.clock.after(check.timeoutMs ?? CHECK_TIMEOUT_MS, () => dialogue.end());
  dialogue.begin(check);
}
