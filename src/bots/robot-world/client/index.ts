import { map, type Observable } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Action, Kit } from '../../../worlds/robot-world/codec/messages.js';
import type { Controls, ProgramConfig } from '../../../worlds/world.js';
import { looseCodec } from './codec.js';
import { pilot, type PilotInput } from './pilot.js';

/** Longer than TCP keeps trying, so that it is a silent server and not a slow link. */
const SILENCE_MS = 90_000;

/** The hunter's, and that of a person or a user's strategy: three shots that fly three steps. */
export const STANDARD_KIT: Kit = { shields: 5, shots: 3 };

/** Connects and launches a robot, whose end finishes the program. Its pilot waits for orders. */
export function launchRobot(
  host: Host,
  config: ProgramConfig,
  input: Omit<PilotInput, 'name'>,
): Observable<RunningMachine<typeof pilot>> {
  return connect(host, serverOf(config)).pipe(
    map((connection) => {
      const running = attach(host, connection, pilot, {
        input: { ...input, name: host.name },
        codec: looseCodec,
      });
      running.receive(running.emitted$.pipe(ofType('send'), silence(SILENCE_MS, host.clock)));
      host.subscribe(running.done$, (verdict) => host.finish(verdict));
      return running;
    }),
  );
}

/** Runs a bot's robot. A fight has no end, so to be stopped is a failure only for one that never acted. */
export function runRobot(
  host: Host,
  config: ProgramConfig,
  input: Omit<PilotInput, 'name'>,
  steer: (running: RunningMachine<typeof pilot>) => void,
): Controls {
  let running: RunningMachine<typeof pilot> | undefined;
  host.subscribe(launchRobot(host, config, input), (launched) => steer((running = launched)));
  return {
    shutDown() {
      const { hasActed, unusable } = running?.snapshot.context ?? {};
      const why = unusable ? `, and could not use the reply ${unusable}` : '';
      host.finish(
        hasActed
          ? { ok: true, text: 'was stopped' }
          : { ok: false, text: `was stopped before it had acted${why}` },
      );
    },
  };
}

/**
 * How long a bot pauses after an action. A turn is quick, or no robot would ever hit one that
 * moves. Pauses differ a little, so that no robot always acts first.
 */
export function pauseAfter(action: Action | undefined, thinkMs: number, random: Random): number {
  return Math.ceil(thinkMs * (action?.type === 'turn' ? 0.2 : 1) * (0.75 + random.fraction() / 2));
}
