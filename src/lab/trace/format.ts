import * as z from 'zod';
import type { Entry } from '../../actors/journal.js';

export const TRACE_FORMAT = 1;

export const headerSchema = z.object({
  format: z.literal(TRACE_FORMAT),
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
});

export type Header = z.output<typeof headerSchema>;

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
const mishap = z.object({
  drop: z.literal(true).optional(),
  reset: z.literal(true).optional(),
  delay: z.number().optional(),
  duplicate: z.number().optional(),
  merge: z.number().optional(),
  split: z.array(z.number()).optional(),
  corrupt: z.number().optional(),
});
const when = { t: z.number().min(0), host: text };

export const entrySchema: z.ZodType<Entry> = z.discriminatedUnion('type', [
  z.object({ ...when, type: z.literal('start') }),
  z.object({ ...when, type: z.literal('stop'), crashed: z.boolean() }),
  z.object({ ...when, type: z.literal('finish'), verdict: z.object({ ok: z.boolean(), text }) }),
  z.object({ ...when, type: z.literal('error'), text }),
  z.object({ ...when, type: z.literal('listen'), address }),
  z.object({ ...when, type: z.literal('refused'), text, listening: z.boolean() }),
  z.object({
    ...when,
    type: z.literal('open'),
    ...onLink,
    local: address,
    remote: address,
    dialled: z.boolean(),
  }),
  z.object({ ...when, type: z.literal('close'), ...onLink, by: z.enum(['self', 'peer', 'reset']) }),
  z.object({ ...when, type: z.literal('sent'), ...onLink, ...ends, message: tagged, bytes }),
  z.object({ ...when, type: z.literal('read'), ...onLink, ...ends, bytes }),
  z.object({ ...when, type: z.literal('heard'), ...onLink, message: tagged }),
  z.object({ ...when, type: z.literal('event'), actor: text, event: text }),
  z.object({ ...when, type: z.literal('note'), note: tagged }),
  z.object({ ...when, type: z.literal('blame'), peer: text, rule: text }),
  z.object({ ...when, type: z.literal('log'), text }),
  z.object({
    ...when,
    type: z.literal('file'),
    name: text,
    size: z.number(),
    bytes: bytes.optional(),
  }),
  z.object({ ...when, type: z.literal('mishap'), peer: text, packet: z.int(), mishap }),
  z.object({ ...when, type: z.enum(['partition', 'heal']), cut, step: z.int().optional() }),
]);
