import type { Host } from '../../actors/host.js';
import { textOfThrown } from '../../actors/thrown.js';
import type { Arena, Strategy } from '../../bots/world-module.js';
import type { Program, ProgramConfig } from '../../worlds/world.js';
import { Output } from '../programs/output.js';

/** The most of an answer that the journal holds. */
const KEPT_CHARACTERS = 1000;

/** Starts the world's harness for a strategy, with each of its decisions in the journal. */
export function seat(
  arena: Arena,
  strategy: Strategy,
  host: Host,
  config: ProgramConfig,
): ReturnType<Program['start']> {
  const journalled: Strategy = (random) => {
    const decide = strategy(random);
    return (given) => {
      // Recorded before the strategy runs, since the strategy may change the object.
      const observation = JSON.stringify(given);
      let answer = 'nothing';
      try {
        const move = decide(given);
        answer = shown(move);
        return move;
      } finally {
        host.record({
          t: host.clock.now(),
          host: host.name,
          type: 'decision',
          observation,
          answer,
        });
      }
    };
  };
  return arena.harness(journalled).start(host, config);
}

/** Takes what an entrant prints into the journal. */
export function stderrOf(host: Host): Output {
  return new Output((text) =>
    host.record({ t: host.clock.now(), host: host.name, type: 'stderr', text }),
  );
}

function shown(move: unknown): string {
  try {
    return (JSON.stringify(move) ?? 'undefined').slice(0, KEPT_CHARACTERS);
  } catch (error) {
    return `something that is no data (${textOfThrown(error)})`;
  }
}
