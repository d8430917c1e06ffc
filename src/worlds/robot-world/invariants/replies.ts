import * as z from 'zod';
import { quoted } from '../../../actors/printable.js';
import { Breach } from './breach.js';
import { HEADINGS } from './grid.js';
import { lineReader } from './lines.js';

const position = z.tuple([z.int(), z.int()]).transform(([x, y]) => ({ x, y }));
const count = z.int().min(0);
const sighting = z.object({ direction: z.enum(HEADINGS), type: z.string(), distance: count });

const state = z.object({
  position,
  direction: z.enum(HEADINGS),
  shields: z.int(),
  shots: z.int(),
  status: z.enum(['NORMAL', 'REPAIR', 'REPAIRING', 'RELOAD', 'RELOADING', 'SETMINE', 'DEAD']),
});

/** What a launch tells of the world. The three jobs are in seconds. */
export const terms = z.object({
  visibility: count,
  reload: count,
  repair: count,
  mine: count,
  shields: count,
});

// Which keys a reply must have depends on its request, so here all are optional.
const ok = z.object({
  result: z.literal('OK'),
  data: z
    .object({
      ...terms.shape,
      message: z.string(),
      position,
      objects: z.array(sighting),
      distance: count,
      robot: z.string(),
      state: state.partial(),
      won: z.unknown(),
    })
    .partial(),
  state: state.partial(),
});

const error = z.object({
  result: z.literal('ERROR'),
  data: z.object({ message: z.string() }),
  state: z.null('only an OK has a state').optional(),
});

/** The spec draws the reply to `state`, and so the message that tells of a hit, with nothing else. */
const bare = z
  .strictObject({ result: z.literal('OK').optional(), state })
  .transform(({ state }): Ok => ({ result: 'OK', data: {}, state }));

const reply = z.compile(z.discriminatedUnion('result', [ok, error]));

export type Sighting = z.output<typeof sighting>;
export type State = Readonly<z.output<typeof state>>;
export type Terms = z.output<typeof terms>;
export type Ok = z.output<typeof ok>;
export type Reply = z.output<typeof reply>;

const parse = lineReader((json) => {
  const { data, error } = reply.safeParse(json);
  return { read: data ?? bare.safeParse(json).data, error };
});

export function readReply(line: Buffer): Reply {
  const { read, error } = parse(line);
  if (read) return read;
  const where = error?.issues[0]?.path.join('.') || 'JSON';
  throw new Breach('right-reply', `the ${where} of a reply is wrong: ${quoted(line, 300)}`);
}

/** It tells only of a robot and what it sees: it answers `look` or `state`, or tells of a hit. */
export function isReport(reply: Reply): reply is Ok {
  const { result, data } = reply;
  return result === 'OK' && data.message === undefined && data.visibility === undefined;
}

export function wholeState({
  position,
  direction,
  shields,
  shots,
  status,
}: Partial<State>): State | undefined {
  const hasCounts = shields !== undefined && shots !== undefined;
  return position && direction && status && hasCounts
    ? { position, direction, shields, shots, status }
    : undefined;
}
