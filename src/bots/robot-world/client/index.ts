import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import type { Random } from '../../../actors/random.js';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec } from '../../../worlds/robot-world/codec/index.js';
import { Memory } from '../../../worlds/robot-world/rules/memory.js';
import type { Settings } from '../../../worlds/robot-world/settings/index.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import type { Mind } from './mind.js';
import { pilot } from './pilot.js';

/** Connects and launches a robot for a mind. Returns what ends its pause early. */
export function deploy(
  host: Host,
  config: ProgramConfig,
  mind: Mind,
  memory = new Memory(),
): () => void {
  const report = (verdict: Verdict): void => host.finish(verdict);
  let nudge = (): void => undefined;
  dial(host, serverOf(config), (connection) => {
    const input = { name: host.name, mind, memory, report };
    const actor = wire(host, connection, pilot, { input, codec: clientCodec });
    nudge = () => host.actors.has(actor) && actor.send({ type: 'nudge' });
  });
  return () => nudge();
}

/**
 * A turn is quick, or no robot would ever hit one that moves. Pauses differ a little, so that no
 * robot always acts first.
 */
export function thinking(random: Random, { think }: Settings): Mind['pauseMs'] {
  return (last) =>
    Math.ceil(think * (last?.type === 'turn' ? 0.2 : 1) * (0.75 + random.fraction() / 2));
}
