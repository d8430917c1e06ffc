import type { Heading } from '../../engines/compass.js';
import type { Point } from '../../scene.js';

/** The commands that take time. */
export type Job = 'repair' | 'reload' | 'mine';

/** Commands without arguments. */
type Bare<T> = T extends string ? { readonly type: T } : never;

export interface Move {
  readonly type: 'forward' | 'back';
  readonly steps: number;
}

/** A command that changes something. */
export type Action =
  Move | { readonly type: 'turn'; readonly side: 'left' | 'right' } | Bare<'fire' | Job>;

/** A command for a robot that is in the world. */
export type Order = Action | Bare<'look' | 'state'>;

/** The most shields and shots that a robot holds. */
export interface Kit {
  readonly shields: number;
  readonly shots: number;
}

export interface Launch extends Kit {
  readonly type: 'launch';
  readonly kind: string;
}

/** The kind of robot that a person steers. */
export const PERSON = 'person';

export type Request = (Launch | Order) & { readonly robot: string };

export const ERRORS = {
  invalid: 'Invalid Request',
  unsupported: 'Unsupported command',
  arguments: 'Could not parse arguments',
  noRobot: 'Robot does not exist',
  noSpace: 'No more space in this world',
  nameTaken: 'Too many of you in this world',
  busy: 'Robot is busy',
  noMines: 'Robot cannot lay mines',
} as const;

export type Refusal = keyof typeof ERRORS;

/** A line that is no request, with the rule that it breaks. */
export interface Invalid {
  readonly type: 'invalid';
  readonly refusal: Refusal;
  readonly rule: string;
}

/** A job's status in the reply that starts it, and from then on. */
export const STARTED = { repair: 'REPAIR', reload: 'RELOAD', mine: 'SETMINE' } as const;
export const UNDER_WAY = { repair: 'REPAIRING', reload: 'RELOADING', mine: 'SETMINE' } as const;

export const STATUSES = [
  'NORMAL',
  'REPAIR',
  'REPAIRING',
  'RELOAD',
  'RELOADING',
  'SETMINE',
  'DEAD',
] as const;
export type Status = (typeof STATUSES)[number];

export interface State extends Kit {
  readonly position: Point;
  readonly direction: Heading;
  readonly status: Status;
}

export const THINGS = ['OBSTACLE', 'PIT', 'MINE', 'ROBOT', 'EDGE'] as const;
export type Thing = (typeof THINGS)[number];

export interface Sighting {
  readonly direction: Heading;
  readonly type: Thing;
  readonly distance: number;
}

export interface Data extends Readonly<Partial<Record<Job, number>>> {
  readonly message?: string;
  readonly objects?: readonly Sighting[];
  readonly position?: Point;
  readonly visibility?: number;
  readonly shields?: number;
  /** These three tell of the robot that was hit. */
  readonly distance?: number;
  readonly robot?: string;
  readonly state?: Partial<State>;
  /** Not in the spec, and so only for the kind `PERSON`: the robot has won its round. */
  readonly won?: true;
}

/** Other people's servers leave parts of a state out. */
export interface Ok {
  readonly type: 'ok';
  readonly data: Data;
  readonly state: Partial<State>;
}

/** What our server sends. */
export type SoundResponse = Ok | { readonly type: 'error'; readonly message: string };

export type Response = SoundResponse | { readonly type: 'garbled'; readonly text: string };

export type Message = Request | Invalid | Response;

export function refusal(reason: Refusal): SoundResponse {
  return { type: 'error', message: ERRORS[reason] };
}

export function isJob(type: string): type is Job {
  return type === 'repair' || type === 'reload' || type === 'mine';
}

export function isAction({ type }: Request | Invalid): boolean {
  return type !== 'invalid' && type !== 'launch' && type !== 'look' && type !== 'state';
}

/** The robot that a message tells of a hit, if it is such a message. No request asks for one. */
export function noticeFor(response: Response): string | undefined {
  return response.type === 'ok' && !response.data.message ? response.data.robot : undefined;
}

/** Names compare without regard to case. */
export function nameKey(name: string): string {
  return name.toLowerCase();
}
