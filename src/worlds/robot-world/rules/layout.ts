import type { Random } from '../../../actors/random.js';
import { radiusOf, type Settings } from '../settings/index.js';
import {
  around,
  cellKey,
  cellsOf,
  ORIGIN,
  type Area,
  type Feature,
  type Layout,
} from '../settings/terrain.js';

const ATTEMPTS = 20;
const LONGEST = { OBSTACLE: 3, PIT: 2, MINE: 1 };

/**
 * What the settings place, and then what they only count. A drawn feature touches no other, even
 * at a corner, so it walls nothing in. A crowded world gets fewer than were asked for.
 */
export function layoutOf(settings: Settings, random: Random): Layout {
  const radius = radiusOf(settings);
  const wanted = [
    { type: 'OBSTACLE', areas: settings.obstacles },
    { type: 'PIT', areas: settings.pits },
    { type: 'MINE', areas: settings.mines },
  ] as const;
  const features: (Area & { type: Feature })[] = [];
  const taken = new Set([cellKey(ORIGIN)]);
  const place = (type: Feature, area: Area): void => {
    features.push({ type, ...area });
    for (const cell of cellsOf(area)) {
      for (const near of cellsOf(around(cell, 1))) taken.add(cellKey(near));
    }
  };
  for (const { type, areas } of wanted) {
    if (typeof areas !== 'number') for (const area of areas) place(type, area);
  }
  // Pits and mines first: they are the fewer, and would find no room.
  for (const { type, areas } of wanted.toReversed()) {
    let left = typeof areas === 'number' ? areas : 0;
    for (let attempts = left * ATTEMPTS; left > 0 && attempts > 0; attempts--) {
      const area = drawArea(random, radius, LONGEST[type]);
      if (cellsOf(area).some((cell) => taken.has(cellKey(cell)))) continue;
      place(type, area);
      left--;
    }
  }
  return { radius, features };
}

function drawArea(random: Random, radius: number, longest: number): Area {
  const extra = random.int(1, Math.max(1, Math.min(longest, radius))) - 1;
  const [wider, taller] = random.chance(0.5) ? [extra, 0] : [0, extra];
  const [west, south] = [random.int(-radius, radius - wider), random.int(-radius, radius - taller)];
  return { west, south, east: west + wider, north: south + taller };
}
