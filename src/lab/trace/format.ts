import * as z from 'zod';
import { MANUAL_FAULTS, type Entry } from '../../actors/journal.js';
import { castSchema } from '../programs/cast.js';

export const TRACE_FORMAT = 1;

export const headerSchema = z.object({
  format: z.literal(TRACE_FORMAT),
  /** The release that wrote it. The first one did not say. */
  release: z.string().max(100).optional(),
  /** A simulation can be run again. The others are recordings of real sockets. */
  source: z.enum(['sim', 'sockets', 'serve', 'bot', 'proxy']),
  name: z.string(),
  seed: z.int().min(0),
  net: z.string(),
  scenario: z.unknown(),
  /** For `serve` and `bot`, the addresses that this side was given. */
  peers: z.array(z.string()).max(1000).optional(),
  /** The names of users' strategies. Their code is never in a trace. */
  entrants: z.array(z.string()).max(100).optional(),
  programs: castSchema.optional(),
});

export type Header = z.output<typeof headerSchema>;

/** With both ends of all traffic in it, a trace can be held to the invariants. */
export function holdsBothSides({ source }: Header): boolean {
  return source === 'sim' || source === 'sockets';
}

const address = z.object({ host: z.string(), port: z.int().min(0).max(65_535) });
const bytes = z.custom<Buffer>((value) => Buffer.isBuffer(value));
const tagged = z.looseObject({ type: z.string() });
const text = z.string();
const onLink = { link: text, peer: text };
const ends = { local: address.optional(), remote: address.optional() };
const cut = z.object({
  from: z.array(text),
  to: z.array(text).optional(),
  oneWay: z.boolean().optional(),
});
const cutting = { cut, step: z.int().optional() };
const mishap = z.object({
  drop: z.literal(true).optional(),
  reset: z.literal(true).optional(),
  delay: z.number().optional(),
  duplicate: z.number().optional(),
  merge: z.number().optional(),
  split: z.array(z.number()).optional(),
  corrupt: z.number().optional(),
});

const entry = <T extends string, F extends z.ZodRawShape>(type: T, fields: F) =>
  z.object({ t: z.number().min(0), host: text, type: z.literal(type), ...fields });

export const entrySchema: z.ZodType<Entry> = z.discriminatedUnion('type', [
  entry('start', {}),
  entry('stop', { crashed: z.boolean() }),
  entry('finish', { verdict: z.object({ ok: z.boolean(), text }) }),
  entry('error', { text }),
  entry('exit', { status: z.int(), text }),
  entry('listen', { address }),
  entry('refused', { text, listening: z.boolean() }),
  entry('open', { ...onLink, local: address, remote: address, dialled: z.boolean() }),
  entry('close', { ...onLink, by: z.enum(['self', 'peer', 'reset']) }),
  entry('sent', { ...onLink, ...ends, message: tagged, bytes }),
  entry('read', { ...onLink, ...ends, bytes }),
  entry('heard', { ...onLink, message: tagged }),
  entry('event', { actor: text, event: text }),
  entry('note', { note: tagged }),
  entry('blame', { peer: text, rule: text }),
  entry('log', { text }),
  entry('decision', { observation: text, answer: text }),
  entry('stderr', { text }),
  entry('file', { name: text, size: z.number(), bytes: bytes.optional() }),
  entry('mishap', { peer: text, packet: z.int(), mishap }),
  entry('partition', cutting),
  entry('heal', cutting),
  entry('fault', { fault: z.enum(MANUAL_FAULTS), step: z.int() }),
]);
