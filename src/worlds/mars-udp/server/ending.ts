import { blame, note, send } from '../../../actors/effects.js';
import { RST, type Command, type Invalid } from '../codec.js';
import type { Ending } from '../notes.js';

// The ways in which a sender and a receiver end. Both have an action `end`, which keeps the ending.

export interface TransferContext {
  readonly id: number;
  readonly command: Command;
  readonly ending: Ending;
}

/** Whoever started the transfer wants it no longer. */
export interface Cancel {
  readonly type: 'cancel';
}

const failure = (text: string): Ending => ({ result: 'failed', text });
const breach = (rule: string): Ending => failure(`the peer broke a rule: ${rule}`);

export const CANCELLED = failure('was broken off');

export const end = (ending: Ending) => ({ type: 'end', params: ending }) as const;

export const report = note(
  ({ context: { id, command, ending } }: { context: TransferContext }) => ({
    type: 'ending',
    id,
    command,
    ...ending,
  }),
);

export const giveUp = (text: string) => [send(RST), end(failure(text))] as const;

export const reject = (rule: string) => [send(RST), blame(rule), end(breach(rule))] as const;

export const rejectInvalid = [
  send(RST),
  blame(({ event }: { event: Invalid }) => event.rule),
  { type: 'end', params: ({ event }: { event: Invalid }) => breach(event.rule) },
] as const;

export const acceptReset = end(failure('the peer reset the connection'));
