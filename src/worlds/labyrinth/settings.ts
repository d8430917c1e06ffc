import * as z from 'zod';
import { fraction } from '../../actors/fraction.js';
import { duration, reject, textFile } from '../settings.js';
import { DIALECTS, MAX_NAME_LENGTH } from './codec.js';
import { hasRoom } from './rules/generator.js';
import { MapError, parseMap } from './rules/map-file.js';
import { MAX_SIDE } from './rules/maze.js';

const MAX_CONNECTIONS = 256;
const MAX_VIEW_RADIUS = 10;

const mapFile = textFile.transform(({ name, text }, context) => {
  try {
    return parseMap(text);
  } catch (error) {
    if (error instanceof MapError) return reject(context, `${name}: ${error.message}`);
    throw error;
  }
});
const side = z.int().min(7).max(MAX_SIDE);
const time = duration.refine((ms) => ms >= 1, 'expected at least 1ms');

export const settings = z
  .strictObject({
    // Null lets a scenario vary between its maps and none.
    map: mapFile
      .nullish()
      .meta({ file: 'text' })
      .describe('A map file. Without one, each game gets a generated maze'),
    width: side.default(17).describe('Of a generated maze'),
    height: side.default(13).describe('Of a generated maze'),
    goal: z.int().min(0).default(3).describe('The gold that wins a generated maze'),
    players: z
      .int()
      .min(1)
      .max(MAX_CONNECTIONS)
      .default(4)
      .describe('How many a game is meant for: a generated maze holds just enough gold for them'),
    lobby: duration
      .prefault('0s')
      .describe('The longest that a new game waits for that many, before its first turn'),
    hitPoints: z.int().min(1).max(1000).default(3).describe('What a player starts with'),
    actionPoints: z.int().min(1).max(1000).default(6).describe('For each turn, without gear'),
    hitChance: fraction.default(0.75).describe('The share of attacks that hit'),
    viewRadius: z.int().min(1).max(MAX_VIEW_RADIUS).default(2).describe('Without a lantern'),
    turnLimit: time.prefault('60s').describe('The server ends a turn that takes longer'),
    maxConnections: z
      .int()
      .min(1)
      .max(MAX_CONNECTIONS)
      .default(MAX_CONNECTIONS)
      .describe('The most clients at once, with those who linger after their game'),
    dialect: z
      .enum(DIALECTS)
      .default('original')
      .describe('The later one says GOLD, SUCCESS and FROM, and ends a view with an empty line'),
    hints: z.boolean().default(false).describe('The server sends RENDERHINT after a view'),
    think: time.prefault('100ms').describe('How long a bot takes over each action'),
    name: z
      .string()
      .min(1)
      .max(MAX_NAME_LENGTH)
      .optional()
      .describe('What a bot or a person says in HELLO'),
  })
  .refine((written) => !!written.map || hasRoom(written), {
    path: ['goal'],
    message: 'the gold for it does not fit a maze of this width and height',
  });

export type Settings = z.output<typeof settings>;
