import type { Address } from '../../actors/network.js';

/** How long a server may take to listen, and a client's process to connect. */
export const START_MS = 10_000;

export type Side = 'server' | 'client';

/** A command line with the address that its program is to listen on or connect to. */
export function filledIn(text: string, { host, port }: Address): string {
  return text.replaceAll('{host}', host).replaceAll('{port}', String(port));
}

/** Splits at spaces, and knows a shell's quotes. */
export function wordsOf(line: string): string[] {
  return (line.match(/(?:'[^']*'|"[^"]*"|\\.|\S)+/gs) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"|\\(.)/gs, '$1$2$3'),
  );
}
