import type { LinkEvent } from '../../../../actors/wire.js';
import type { ClientRecord, ServerState } from './state.js';

// The words in which the chat worlds' session machines are written.

export interface Input<M, H = ServerState<M>> {
  readonly me: ClientRecord<M>;
  readonly server: H;
}

/** A request, or word from another session, the server or the link. */
export type Heard<M> = M | { type: 'dismissed' } | { type: 'shutdown' } | LinkEvent;

export const send = <M>(message: M) => ({ type: 'send', message }) as const;
export const reply = <const R>(params: R) => ({ type: 'reply', params }) as const;
export const blame = (rule: string) => ({ type: 'blame', params: rule }) as const;

/** When the guard holds, the request gets this answer and has no effect. */
export const refuse = <const G, const R>(guard: G, answer: R) =>
  ({ guard, actions: reply(answer) }) as const;

/** The same, for a request that breaks a rule of the protocol. */
export const reject = <const G, const R>(guard: G, answer: R, rule: string) =>
  ({ guard, actions: [blame(rule), reply(answer)] }) as const;

/** Names with spaces between, in as few pieces as keep within a budget. There is always one. */
export function inPieces(
  names: readonly string[],
  budget: number,
  costOf = (name: string): number => name.length,
): string[] {
  const pieces: string[][] = [[]];
  let spent = -1;
  for (const name of names) {
    spent += costOf(name) + 1;
    if (spent > budget) {
      pieces.push([]);
      spent = costOf(name);
    }
    pieces.at(-1)?.push(name);
  }
  return pieces.map((piece) => piece.join(' '));
}
