import { RST, type Body } from '../codec.js';
import type { Ending } from '../notes.js';

/** What the sender and the receiver emit. */
export type Signal =
  { type: 'send'; body: Body } | { type: 'blame'; rule: string } | { type: 'end'; ending: Ending };

// Both machines have an action `signal`, and a final state `aborted`.

export const signal = (params: Signal) => ({ type: 'signal', params }) as const;

export const send = (body: Body) => signal({ type: 'send', body });

export const fail = (text: string) => signal({ type: 'end', ending: { result: 'failed', text } });

/** The answer to a packet that breaks a rule. */
export function breach(rule: string): Signal[] {
  return [
    { type: 'send', body: RST },
    { type: 'blame', rule },
    { type: 'end', ending: { result: 'failed', text: `the peer broke a rule: ${rule}` } },
  ];
}

export function ruleIn(event: { readonly type: string; readonly rule?: string }): string {
  return event.rule ?? '';
}
