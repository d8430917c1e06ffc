import * as z from 'zod';
import { duration } from '../../actors/duration.js';
import { conditionsSchema } from '../../net/conditions.js';
import { PRESETS } from '../../net/presets.js';

export const MAX_BOTS = 100_000;
export const MAX_FAULTS = 100_000;
export const MAX_CHOICES = 100;

const settings = z.record(z.string(), z.unknown());
const host = z.string().max(64);
const side = z.union([host, z.array(host).min(1).max(MAX_BOTS)]);

/** Each seed draws one of these. */
const choices = <T extends z.ZodType>(value: T): z.ZodArray<T> =>
  z.array(value).min(1).max(MAX_CHOICES);
const variedSettings = z
  .record(z.string(), choices(z.unknown()))
  .optional()
  .describe('For each setting, the values to draw from');

const bots = z.strictObject({
  bot: z.string().describe('Its kind, from `botworlds list <world>`'),
  count: z.int().min(0).max(MAX_BOTS).default(1),
  name: z
    .string()
    .regex(/^[a-zA-Z][\w-]{0,31}$/, 'expected a letter and then up to 31 letters, digits, - or _')
    .optional()
    .describe('Its name in the run. Several get -1, -2… after it'),
  at: duration.prefault(0).describe('When the first one starts'),
  every: duration.prefault(0).describe('The time between their starts'),
  settings: settings.optional().describe('Settings that differ for these bots'),
  mustSucceed: z
    .boolean()
    .optional()
    .describe('One that does not finish well breaks the invariant `progress`'),
  vary: z
    .strictObject({
      count: choices(z.int().min(0).max(MAX_BOTS)).optional(),
      at: choices(duration).optional(),
      settings: variedSettings,
    })
    .optional()
    .describe('Lists from which each seed draws one value'),
});

/** The keys that say what kind a fault is. Each fault has exactly one. */
const KINDS = ['partition', 'heal', 'crash', 'stop', 'link'] as const;
export const MISHAPS = [
  'drop',
  'reset',
  'delay',
  'duplicate',
  'merge',
  'split',
  'corrupt',
] as const;

const fault = z
  .strictObject({
    at: duration.optional().describe('When it begins'),
    for: duration
      .optional()
      .describe('How long until the heal or the restart; without it, for good'),
    partition: z
      .array(side)
      .min(1)
      .max(2)
      .optional()
      .describe('Two sides, or one to cut from all others'),
    oneWay: z.boolean().optional().describe('Only packets from the first side are stopped'),
    heal: z.array(side).min(1).max(2).optional().describe('Ends the partition of these sides'),
    crash: host.optional().describe('This host dies, and its connections are reset'),
    stop: host.optional().describe('This host is shut down politely'),
    link: z.tuple([host, host]).optional().describe('From and to, for a fault in one packet'),
    packet: z.int().min(1).optional().describe('Which write or datagram on that link, from 1'),
    drop: z.literal(true).optional(),
    reset: z.literal(true).optional(),
    delay: duration.optional(),
    duplicate: duration.optional().describe('The copy comes this much later'),
    merge: duration.optional().describe('It waits this long for the next writes'),
    split: z.array(z.int().min(1)).max(1000).optional().describe('The offsets of the cuts'),
    corrupt: z.int().min(0).optional().describe('The bit to flip'),
  })
  .superRefine((written, context) => {
    const has = (key: keyof typeof written): boolean => written[key] !== undefined;
    const problem = (message: string): void => context.addIssue({ code: 'custom', message });
    const packetKeys = [...MISHAPS, 'packet' as const].some(has);
    if (KINDS.filter(has).length !== 1) problem(`a fault needs exactly one of ${KINDS.join(', ')}`);
    else if (!has('link') && (!has('at') || packetKeys))
      problem('this fault needs "at", and takes no keys of a packet');
    else if (has('link') && (!has('packet') || !MISHAPS.some(has) || has('at') || has('for'))) {
      problem(`a fault on a link needs "packet" and one of ${MISHAPS.join(', ')}, and no time`);
    }
  });

export const scenarioSchema = z.strictObject({
  $schema: z.string().optional(),
  format: z.literal(1, 'this scenario needs a newer botworlds').optional(),
  world: z.string().describe('From `botworlds list`'),
  summary: z.string().max(200).optional().describe('One line, for `botworlds list`'),
  seed: z.int().min(0).optional().describe('Used unless --seed is given'),
  settings: settings.prefault({}).describe('From `botworlds list <world>`'),
  vary: z
    .strictObject({ settings: variedSettings })
    .optional()
    .describe('Lists from which each seed draws one value'),
  bots: z.array(bots).max(MAX_BOTS).prefault([]),
  net: z.union([z.enum(PRESETS), conditionsSchema]).default('lan'),
  faults: z.array(fault).max(MAX_FAULTS).prefault([]),
  limit: duration.prefault('10m').describe('The virtual time at which the run is stopped'),
  minimum: duration.prefault(0).describe('The run lasts this long even if every bot has finished'),
  pace: z
    .number()
    .positive()
    .max(1e6)
    .default(1)
    .describe('Virtual seconds a real second, when watched'),
});

/** What a file may hold: there a kind's name alone stands for one such bot. */
export const scenarioFileSchema = scenarioSchema.extend({
  bots: z
    .array(z.union([z.string(), bots]))
    .max(MAX_BOTS)
    .prefault([]),
});

/** Spells out each bot that is given by its kind alone. */
export function withBotsSpelledOut(value: unknown): unknown {
  const written = z.looseObject({ bots: z.array(z.unknown()) }).safeParse(value).data;
  if (!written?.bots.some((each) => typeof each === 'string')) return value;
  return { ...written, bots: written.bots.map((bot) => (typeof bot === 'string' ? { bot } : bot)) };
}

/** A scenario as it is written: plain data, with times as text. */
export type Scenario = z.input<typeof scenarioSchema>;
export type ParsedScenario = z.output<typeof scenarioSchema>;
export type WrittenFault = z.input<typeof fault>;
export type Fault = z.output<typeof fault>;
