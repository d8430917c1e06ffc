import type { Action } from '../../lab/run/interventions.js';
import { isolating, type Show } from './show.js';

export const FAULT_KEYS: ReadonlySet<string> = new Set(['c', 'x', 'd', 'f', 'F']);

/** Makes the fault that a key stands for, or returns the reason why it cannot. */
export function pressFault(show: Show, key: string, host: string | undefined): string | undefined {
  const action = actionFor(show, key, host);
  return action ? show.intervene(action) : 'Select an actor first, with ↑ or ↓';
}

function actionFor({ run }: Show, key: string, host: string | undefined): Action | undefined {
  if (key === 'f' || key === 'F')
    return { type: 'fault', fault: key === 'f' ? 'worsen' : 'calm', host: '' };
  if (host === undefined) return undefined;
  if (key === 'd') return { type: 'fault', fault: 'reset', host };
  if (key === 'x')
    return { type: 'fault', fault: run?.running.has(host) ? 'crash' : 'restart', host };
  const cut = isolating(host);
  return { type: run?.environment.partitions.has(cut) ? 'heal' : 'partition', cut };
}
