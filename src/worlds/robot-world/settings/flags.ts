import type { ServeFlags } from '../../world.js';

const NUMBERS = { '-s': 'size', '-v': 'visibility' };
const PLACES = { '-o': 'obstacles', '-pt': 'pits', '-m': 'mines' };

// What cannot be read is passed on as it is, for the setting to refuse.
const numberIn = (text: string): unknown => (/^\d+$/.test(text) ? Number(text) : text);

function placesIn(text: string): unknown {
  if (text === 'none' || text === 'random') return Number(text === 'random');
  return /^-?\d+, ?-?\d+$/.test(text) ? [text.split(',').map(Number)] : text;
}

/** The flags of the course's reference server, which its test suites rely on. */
export const serveFlags: ServeFlags = {
  flags: {
    '-s': 'the size; the world then holds only what the flags put in it',
    '-v': 'the visibility',
    '-o': 'an obstacle: x,y, none or random',
    '-pt': 'a pit: x,y, none or random',
    '-m': 'a mine: x,y, none or random',
  },
  toSettings(given) {
    const settings: Record<string, unknown> = {};
    for (const [flag, key] of Object.entries(NUMBERS)) {
      if (given[flag] !== undefined) settings[key] = numberIn(given[flag]);
    }
    for (const [flag, key] of Object.entries(PLACES)) {
      const text = given[flag] ?? (given['-s'] === undefined ? undefined : 'none');
      if (text !== undefined) settings[key] = placesIn(text);
    }
    return settings;
  },
};
