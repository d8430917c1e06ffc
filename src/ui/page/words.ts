// For both Node and the browser.
import type { Tone } from '../../worlds/scene.js';

const PLAYER_COLOURS = 10;

/** The class that sets `--tone`, and the name of that colour's own property. */
export function toneName(tone: Tone = 'plain'): string {
  return typeof tone === 'number' ? `player-${Math.abs(Math.trunc(tone)) % PLAYER_COLOURS}` : tone;
}

export function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** The fragment of a link to a moment. */
export function momentOf(atMs: number, actor?: string, machine?: string): string {
  const t = String(Number((atMs / 1000).toFixed(6)));
  return `#${new URLSearchParams({ t, ...(actor && { actor }), ...(machine && { machine }) }).toString()}`;
}
