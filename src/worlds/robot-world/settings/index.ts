import * as z from 'zod';
import { duration } from '../../settings.js';
import { MAX_KIT } from '../codec/requests.js';
import type { Area } from './terrain.js';

export const MAX_VISIBILITY = 200;
const MAX_CONNECTIONS = 10_000;
const MAX_ACTION_MS = 2000;
const MAX_SIZE = 1001;
const MAX_FEATURES = 10_000;
const MAX_FEATURE_CELLS = 100_000;
const HINT = 'expected a count, or a list of cells [x, y] and rectangles [x1, y1, x2, y2]';

const area = z
  .union([z.tuple([z.int(), z.int()]), z.tuple([z.int(), z.int(), z.int(), z.int()])], HINT)
  .transform(([x1, y1, x2 = x1, y2 = y1]): Area => ({
    west: Math.min(x1, x2),
    south: Math.min(y1, y2),
    east: Math.max(x1, x2),
    north: Math.max(y1, y2),
  }));

const placed = z.union([z.int().min(0).max(MAX_FEATURES), z.array(area).max(MAX_FEATURES)], HINT);
const seconds = duration.refine((ms) => ms % 1000 === 0, 'expected whole seconds');
const cap = z.int().min(0).max(MAX_KIT).default(5);

export const settings = z
  .strictObject({
    size: z.int().min(1).max(MAX_SIZE).default(21).describe('Coordinates run to ±floor(size / 2)'),
    obstacles: placed
      .prefault(12)
      .describe('How many, or a list of cells [x, y] and rectangles [x1, y1, x2, y2]'),
    pits: placed.prefault(3).describe('How many, or a list like that of obstacles'),
    mines: placed.prefault(0).describe('How many at the start, or a list like that of obstacles'),
    visibility: z
      .int()
      .min(0)
      .max(MAX_VISIBILITY)
      .default(10)
      .describe('How far a robot sees, in steps; mines a quarter as far'),
    shields: cap.describe('The most shields that a robot may have'),
    shots: cap.describe('The most shots that a gun may hold'),
    repairTime: seconds.prefault('5s').describe('How long a repair takes'),
    reloadTime: seconds.prefault('2s').describe('How long a reload takes'),
    mineTime: seconds.prefault('2s').describe('How long it takes to set a mine'),
    actionTime: duration
      .refine((ms) => ms <= MAX_ACTION_MS, 'expected at most 2s')
      .prefault('0s')
      .describe('Actions happen on a beat of this length, one for each client; 0 for at once'),
    starts: z
      .enum(['centre', 'apart'])
      .default('centre')
      .describe('Robots land on [0,0] if it is free, or apart on cells that follow their seats'),
    refit: z
      .boolean()
      .default(false)
      .describe(
        'Until it acts or is hit, a robot may be launched again with other shields and shots',
      ),
    anyoneMines: z.boolean().default(false).describe('Robots with a gun may lay mines too'),
    edgeDistance: z
      .int()
      .min(0)
      .max(1)
      .default(0)
      .describe('The distance of an edge next to a robot'),
    notifyHits: z
      .boolean()
      .default(true)
      .describe('A robot that is hit is sent its state, unasked'),
    idleLimit: duration
      .prefault('1h')
      .describe('The server drops a client that is idle for longer'),
    maxConnections: z
      .int()
      .min(1)
      .max(MAX_CONNECTIONS)
      .default(MAX_CONNECTIONS)
      .describe('The most clients at once'),
    think: duration
      .refine((ms) => ms >= 1, 'expected at least 1ms')
      .prefault('500ms')
      .describe('About how long a bot pauses between its actions'),
  })
  .superRefine((written, context) => {
    const radius = radiusOf(written);
    for (const key of ['obstacles', 'pits', 'mines'] as const) {
      const areas = written[key];
      const message = Array.isArray(areas) && problemWith(areas, radius);
      if (message) context.addIssue({ code: 'custom', path: [key], message });
    }
  });

export type Settings = z.output<typeof settings>;

export function radiusOf({ size }: { readonly size: number }): number {
  return Math.floor(size / 2);
}

function problemWith(areas: readonly Area[], radius: number): string | undefined {
  let cells = 0;
  for (const { west, south, east, north } of areas) {
    if (Math.max(-west, -south, east, north) > radius) {
      return `expected coordinates from ${-radius} to ${radius} in a world of this size`;
    }
    cells += (east - west + 1) * (north - south + 1);
  }
  return cells > MAX_FEATURE_CELLS ? `expected at most ${MAX_FEATURE_CELLS} cells` : undefined;
}
