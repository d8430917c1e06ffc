import type { Address } from '../../actors/network.js';
import type { Program, World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';

/** How long a server may take to listen, and a client's process to connect. */
export const START_MS = 10_000;

export type Side = 'server' | 'client';

/** A command line with the address that its program is to listen on or connect to. */
export function filledIn(text: string, { host, port }: Address): string {
  return text.replaceAll('{host}', host).replaceAll('{port}', String(port));
}

/** If the spec's first word is a JavaScript or TypeScript file, that runs inside the simulation. */
export async function loadProgram(spec: string, side: Side, world: World): Promise<Program> {
  const [file, ...words] = wordsOf(spec);
  if (!file) throw new InputError(`--${side} needs a command line, such as './${side}.mjs {port}'`);
  if (!/\.[cm]?[jt]s$/.test(file)) {
    const { processProgram } = await import('./process/program.js');
    return processProgram(spec, side, world);
  }
  const { nodeProgram } = await import('./node/program.js');
  return nodeProgram(file, words, side, world);
}

/** Splits at spaces, and knows a shell's quotes. */
function wordsOf(line: string): string[] {
  return (line.match(/(?:'[^']*'|"[^"]*"|\\.|\S)+/gs) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"|\\(.)/gs, '$1$2$3'),
  );
}
