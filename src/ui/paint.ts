import type { Tone } from '../worlds/scene.js';
import type { Line } from './line.js';

const RESET = '\x1b[0m';
const TONES = { plain: '', dim: '90', good: '32', bad: '31', warn: '33', info: '36', accent: '1' };
const PLAYERS = ['96', '93', '95', '92', '94', '91', '36', '35'];

function codeOf(tone: Tone = 'plain'): string {
  return typeof tone === 'number' ? (PLAYERS[Math.abs(tone) % PLAYERS.length] ?? '') : TONES[tone];
}

/** Follows NO_COLOR and FORCE_COLOR, and otherwise colours only a terminal. */
export function wantsColour(stream: { readonly isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : Boolean(stream.isTTY) && TERM !== 'dumb';
}

/** Neighbours of one style share an escape sequence, which makes a map several times shorter. */
export function paint(line: Line, colour: boolean): string {
  let painted = '';
  let current = '';
  for (const { text, tone, inverse, colours } of line) {
    const isBlank = !inverse && !colours && !/^7|48;/.test(current) && text.trim() === '';
    const style = [inverse && '7', colours ?? codeOf(tone)].filter(Boolean).join(';');
    if (colour && style !== current && !isBlank) {
      painted += (current && RESET) + (style && `\x1b[${style}m`);
      current = style;
    }
    painted += text;
  }
  return painted + (current && RESET);
}
