import * as z from 'zod';
import { lineReader } from './lines.js';

export const ERRORS = {
  invalid: 'Invalid Request',
  unsupported: 'Unsupported command',
  arguments: 'Could not parse arguments',
  noRobot: 'Robot does not exist',
  nameTaken: 'Too many of you in this world',
  noSpace: 'No more space in this world',
  busy: 'Robot is busy',
  noMines: 'Robot cannot lay mines',
} as const;
export type Refusal = keyof typeof ERRORS;

/** The limits of the bundled server. Another may have them too. */
export const LONGEST_REQUEST_BYTES = 8192;
const LONGEST_NAME = 256;

const BARE = ['look', 'state', 'fire', 'repair', 'reload', 'mine'] as const;
const VERBS: readonly string[] = ['launch', 'forward', 'back', 'turn', ...BARE];

export interface Launch {
  readonly verb: 'launch';
  readonly shields: number;
  readonly shots: number;
}

export interface Move {
  readonly verb: 'forward' | 'back';
  readonly steps: number;
}

export type Order =
  | Move
  | { readonly verb: 'turn'; readonly side: 'left' | 'right' }
  | { readonly verb: (typeof BARE)[number] };

export interface Request {
  readonly robot: string;
  readonly verb: string;
  /** Missing if the verb or its arguments are wrong. */
  readonly command?: Launch | Order;
  /** Why the line must be refused, whatever the state of the world. */
  readonly faults: readonly Refusal[];
  /** Why it may be, where the spec leaves that open. */
  readonly doubts: readonly Refusal[];
}

export const NO_REQUEST: Request = { robot: '', verb: 'line', faults: ['invalid'], doubts: [] };

const envelope = z.compile(
  z.object({
    robot: z.string(),
    command: z.string(),
    arguments: z.unknown().optional(),
  }),
);

const parse = lineReader((json) => envelope.safeParse(json).data);

/** With `isBundled`, what the spec leaves open is settled as the manual says. */
export function readRequest(line: Buffer, isBundled: boolean): Request {
  const data = parse(line);
  if (!data) return NO_REQUEST;
  const { robot, command: verb, arguments: given } = data;
  const isOdd = !/\S/.test(robot) || robot.length > LONGEST_NAME;
  const values = typeof given === 'string' ? (given.match(/[^\s,"[\]]+/g) ?? []) : given;
  const exact = Array.isArray(values) ? commandOf(verb, values) : undefined;
  const command = exact ?? (Array.isArray(values) ? shorthandOf(verb, values) : undefined);

  const faults: Refusal[] = [];
  if (isBundled && isOdd) faults.push('invalid');
  if (!VERBS.includes(verb)) faults.push('unsupported');
  if (VERBS.includes(verb) ? !command : !Array.isArray(values)) faults.push('arguments');

  const doubts: Refusal[] = [];
  if (isOdd || line.length > LONGEST_REQUEST_BYTES) doubts.push('invalid');
  if (command && !exact) doubts.push('arguments');
  return { robot, verb, command, faults, doubts: isBundled ? [] : doubts };
}

function commandOf(verb: string, values: readonly unknown[]): Request['command'] {
  const [first] = values;
  const [steps, shields, shots] = values.map(countOf);
  if (verb === 'launch' && values.length === 3 && typeof first === 'string') {
    return shields === undefined || shots === undefined ? undefined : { verb, shields, shots };
  }
  if ((verb === 'forward' || verb === 'back') && values.length === 1) {
    return steps === undefined ? undefined : { verb, steps };
  }
  if (verb === 'turn' && values.length === 1) {
    return first === 'left' || first === 'right' ? { verb, side: first } : undefined;
  }
  const bare = BARE.find((each) => each === verb);
  return bare && values.length === 0 ? { verb: bare } : undefined;
}

/** The course's clients send one blank for no arguments, and a kind alone for the strongest robot. */
function shorthandOf(verb: string, values: readonly unknown[]): Request['command'] {
  const [only] = values;
  if (values.length !== 1 || typeof only !== 'string') return undefined;
  if (only === '') return commandOf(verb, []);
  return verb === 'launch' ? { verb, shields: Infinity, shots: Infinity } : undefined;
}

/** A whole number of 0 or more, which may be written as a string. */
function countOf(value: unknown): number | undefined {
  const count = typeof value === 'string' && /^-?\d+$/.test(value.trim()) ? Number(value) : value;
  return typeof count === 'number' && Number.isInteger(count) && count >= 0 ? count : undefined;
}

export function isQuestion(verb: string | undefined): boolean {
  return verb === 'look' || verb === 'state';
}
