import type { Tone } from '../worlds/scene.js';
import type { Line, Run } from './line.js';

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

export function paint(line: Line, colour: boolean): string {
  return line.map((part) => (colour ? styled(part) : part.text)).join('');
}

function styled({ text, tone, inverse, colours }: Run): string {
  const code = colours ?? codeOf(tone);
  const coloured = code ? `\x1b[${code}m${text}\x1b[0m` : text;
  return inverse ? `\x1b[7m${coloured}\x1b[27m` : coloured;
}
