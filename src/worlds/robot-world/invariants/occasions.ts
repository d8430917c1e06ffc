import type { Reply } from './replies.js';
import { ERRORS } from './requests.js';

export const OCCASIONS = [
  'a robot falls',
  'a robot survives a mine',
  'a mine kills a robot',
  'a robot is shot dead',
  'a robot is hit during a job',
  'a robot stops at the edge',
  'a busy robot is refused',
  'wrong arguments are refused',
  'the world is full',
  'a client is turned away',
  'a line is too long',
  'an idle client is dropped',
] as const;
export type Occasion = (typeof OCCASIONS)[number];

export function occasionOf(reply: Reply): Occasion | undefined {
  const { message } = reply.data;
  if (reply.result === 'ERROR') {
    if (message === ERRORS.busy) return 'a busy robot is refused';
    if (message === ERRORS.arguments) return 'wrong arguments are refused';
    return message === ERRORS.noSpace ? 'the world is full' : undefined;
  }
  const victim = reply.data.state?.status;
  if (victim === 'DEAD') return 'a robot is shot dead';
  if (victim && victim !== 'NORMAL') return 'a robot is hit during a job';
  if (message === 'Fell') return 'a robot falls';
  if (message?.endsWith('edge')) return 'a robot stops at the edge';
  if (message !== 'Mine') return undefined;
  return reply.state.status === 'DEAD' ? 'a mine kills a robot' : 'a robot survives a mine';
}
