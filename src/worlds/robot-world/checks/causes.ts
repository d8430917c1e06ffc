// One fault makes one finding: checks that it fails give the same diagnosis, or need the first of them.
import type { Check } from '../../checking/check.js';

const CONVENTION = 'That is a rule of the course’s servers, on which the spec is silent';

export const CAUSES = {
  launch: 'It does not launch a robot that is asked for soundly',
  missing: 'It lacks commands, which the failed checks name',
  invalid: 'It does not answer every line that is no request with an ERROR, and read on',
  arguments: 'It does not test arguments before it uses them, or has other words for wrong ones',
  framing: 'A request ends at a newline, which need not be the end of a read',
  position: 'It writes a position in another form than [x, y]',
  words: 'It does not write a direction in the spec’s capitals',
  misplaced: 'Its looks and its moves disagree on where things are',
  noStep: 'A move that cannot be finished takes no step, where it should go as far as it can',
  far: 'A look shows more than the visibility allows',
  hit: 'A shot misses a robot right in front of the gun',
  range: `A gun’s range is not 6 less its most shots. ${CONVENTION}`,
  done: 'It does not say "Done" when it has carried out a command',
  job: 'The reply that starts a job does not have the job’s status',
  busy: `A busy robot answers look and state, and refuses the rest. ${CONVENTION}`,
  time: 'A job does not take the time that the launch gave',
  mine: 'A robot that steps on a mine does not take its three hits there',
  nameCase: `Names compare without regard to case. ${CONVENTION}`,
  ownRobots: `Another connection’s command for a robot gets no ERROR. ${CONVENTION}`,
  leaves: `A robot stays in the world after its connection. ${CONVENTION}`,
  manyRobots: `A connection cannot command two robots. ${CONVENTION}`,
} as const;

const TURNS = ['turn/left', 'turn/right'];
const DRIVING = [...TURNS, 'move/forward', 'move/back'];
/** A robot that no look shows may stand in any way. */
const SEEING = 'look/robot';
const SHOOTING = [...DRIVING, 'fire/miss', 'fire/hit'];

/** By id, or else by group. */
const NEEDS: Readonly<Record<string, readonly string[]>> = {
  'request/one-reply': ['request/answers'],
  'request/no-robot': ['reply/error'],
  'request/unsupported': ['reply/error'],
  'parallel/silent': ['parallel/two'],
  'parallel/ten': ['parallel/two', 'reply/error'],
  invalid: ['reply/error'],
  arguments: ['reply/error'],
  disconnect: ['reply/error'],
  'framing/merged-and-split': ['framing/trickled', 'framing/merged'],
  'launch/name-taken': ['reply/error', 'parallel/two'],
  'launch/name-case': ['launch/name-taken'],
  'launch/own-cells': ['parallel/two'],
  'connection/own-robots': ['request/no-robot'],
  'turn/right': ['turn/left'],
  'move/forward': TURNS,
  'move/back': [...TURNS, 'move/forward'],
  'move/huge': [...DRIVING, 'move/edge'],
  move: DRIVING,
  'look/robot': DRIVING,
  'fire/miss': [...TURNS, SEEING],
  'fire/hit': DRIVING,
  'fire/obstacle': [...SHOOTING, SEEING, 'move/obstacle'],
  'fire/victim-is-told': DRIVING,
  fire: SHOOTING,
  range: [...SHOOTING, SEEING],
  'shields/dead': [...SHOOTING, 'shields/absorb'],
  shields: SHOOTING,
  random: [...DRIVING, SEEING, 'move/obstacle', 'move/edge', 'move/pit', 'fire/miss', 'mine/set'],
  'repair/time': [...SHOOTING, 'shields/absorb'],
  'mine/set': DRIVING,
  'mine/shields-off': [...SHOOTING, 'mine/set', 'shields/absorb'],
  'mine/victim-is-told': [...DRIVING, 'mine/set', 'fire/victim-is-told'],
  'mine/kills': [...DRIVING, 'mine/set', 'shields/absorb', 'shields/dead'],
  mine: [...DRIVING, 'mine/set'],
};

/** Adds the more basic checks whose failure would explain this one's. */
export function withNeeds<S>(check: Check<S>): Check<S> {
  const { id, needs = [] } = check;
  return { ...check, needs: [...needs, ...(NEEDS[id] ?? NEEDS[id.replace(/\/.*/, '')] ?? [])] };
}
