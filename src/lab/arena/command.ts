import { quoted } from '../../actors/printable.js';
import type { Arena, Strategy } from '../../bots/world-module.js';
import type { Program } from '../../worlds/world.js';
import { Lockstep } from './lockstep.js';
import { seat, stderrOf } from './seat.js';

/** Plays for a program in any language. Each run starts it anew, so that a seed repeats. */
export function commandProgram(command: string, arena: Arena): Program {
  return {
    start(host, config) {
      const child = new Lockstep(command, stderrOf(host));
      let minds = 0;
      const strategy: Strategy = (random) => {
        const mind = ++minds;
        const seed = random.int(0, 2 ** 31 - 1);
        return (observation) => parseAnswer(child.ask(JSON.stringify({ mind, seed, observation })));
      };
      return { ...seat(arena, strategy, host, config), release: () => child.end() };
    },
  };
}

function parseAnswer(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw new Error(`it answered ${quoted(line, 40)}, which is not JSON`);
  }
}
