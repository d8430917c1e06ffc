import { HEADINGS } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import { MAX_COORDINATE } from '../settings/terrain.js';
import { countIn, integerIn, isFields, isList, lineOf, parseFields, type Fields } from './json.js';
import {
  STATUSES,
  THINGS,
  type Data,
  type Response,
  type Sighting,
  type SoundResponse,
  type State,
} from './messages.js';

const MAX_TEXT_LENGTH = 256;
const MAX_OBJECTS = 1000;

export function encodeResponse(response: SoundResponse): Buffer {
  if (response.type === 'error') {
    return lineOf({ result: 'ERROR', data: { message: response.message } });
  }
  const { data, state } = response;
  return lineOf({
    result: 'OK',
    data: data.state ? { ...data, state: paired(data.state) } : paired(data),
    state: paired(state),
  });
}

function paired(part: { readonly position?: Point }): object {
  const { position } = part;
  return position ? { ...part, position: [position.x, position.y] } : part;
}

/** Reads what real servers send, and leaves out what makes no sense. */
export function parseResponse(line: Buffer): Response {
  const fields = parseFields(line) ?? {};
  const data = isFields(fields.data) ? fields.data : undefined;
  if (textIn(fields.result)?.toUpperCase() === 'ERROR') {
    return { type: 'error', message: textIn(data?.message) ?? '' };
  }
  if (!data && !isFields(fields.state)) {
    return { type: 'garbled', text: line.toString('utf8', 0, MAX_TEXT_LENGTH).trimEnd() };
  }
  return { type: 'ok', data: dataIn(data ?? {}), state: stateIn(fields.state) ?? {} };
}

function dataIn(data: Fields): Data {
  return {
    message: textIn(data.message),
    objects: isList(data.objects) ? sightingsIn(data.objects) : undefined,
    position: positionIn(data.position),
    visibility: countIn(data.visibility),
    reload: countIn(data.reload),
    repair: countIn(data.repair),
    mine: countIn(data.mine),
    shields: countIn(data.shields),
    distance: countIn(data.distance),
    robot: textIn(data.robot ?? data.name),
    state: stateIn(data.state),
    ...(data.won === true && { won: true }),
  };
}

function stateIn(state: unknown): Partial<State> | undefined {
  if (!isFields(state)) return undefined;
  return {
    position: positionIn(state.position),
    direction: wordIn(HEADINGS, state.direction),
    shields: integerIn(state.shields),
    shots: integerIn(state.shots),
    status: wordIn(STATUSES, state.status),
  };
}

function sightingsIn(objects: readonly unknown[]): Sighting[] {
  return objects
    .slice(0, MAX_OBJECTS)
    .map(sightingIn)
    .filter((seen) => seen !== undefined);
}

/** The spec lets a world have things of its own. It is safest to take them for obstacles. */
function sightingIn(seen: unknown): Sighting | undefined {
  if (!isFields(seen)) return undefined;
  const direction = wordIn(HEADINGS, seen.direction);
  const distance = countIn(seen.distance);
  if (!direction || distance === undefined || distance > MAX_COORDINATE) return undefined;
  return { direction, type: wordIn(THINGS, seen.type) ?? 'OBSTACLE', distance };
}

/** `[x, y]`, `{ x, y }`, or a text with two numbers in it. */
function positionIn(written: unknown): Point | undefined {
  const pair = isFields(written)
    ? [written.x, written.y]
    : (textIn(written)?.match(/-?\d+/g) ?? written);
  if (!isList(pair) || pair.length !== 2) return undefined;
  const x = integerIn(pair[0]) ?? Infinity;
  const y = integerIn(pair[1]) ?? Infinity;
  return Math.max(Math.abs(x), Math.abs(y)) <= MAX_COORDINATE ? { x, y } : undefined;
}

function wordIn<W extends string>(words: readonly W[], value: unknown): W | undefined {
  const exactly = (text: unknown): W | undefined => words.find((word) => word === text);
  return exactly(value) ?? exactly(textIn(value)?.toUpperCase());
}

function textIn(value: unknown): string | undefined {
  return typeof value === 'string' ? value.slice(0, MAX_TEXT_LENGTH) : undefined;
}

/** What was known of a robot, brought up to date by as much of a state as a server sent. */
export function updated(known: State, told: Partial<State>): State {
  return {
    position: told.position ?? known.position,
    direction: told.direction ?? known.direction,
    shields: told.shields ?? known.shields,
    shots: told.shots ?? known.shots,
    status: told.status ?? known.status,
  };
}
