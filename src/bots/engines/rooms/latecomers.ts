import type { Latecomers } from '../../world-module.js';

/** With lower limits, those who are still connected may leave no space. */
export const AMPLE = 100;

/** Their names are not made from their hosts', which a reckless bot may have taken. */
export function twoRegulars(remarks: number): Latecomers {
  const bots = ['newcomer1', 'newcomer2'].map((name) => ({
    bot: 'regular',
    settings: { name, remarks, pause: '100ms' },
  }));
  return { bots, afterMs: 0, withinMs: 20_000 };
}

/** Where they may find no room to talk in, they must still be answered. */
export function roomLatecomers(limits: { maxRooms: number; roomSize: number }): Latecomers {
  return twoRegulars(Math.min(limits.maxRooms, limits.roomSize) < AMPLE ? 0 : 3);
}
