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

/** A name from code as a title: `meanWaitMs` is "Mean wait (ms)". Any other name stays as it is. */
export function titleOf(name: string): string {
  if (!/^[a-z]\w*$/.test(name)) return name;
  const words = name
    .replace(/(?<=[a-z\d])(?=[A-Z])|_/g, ' ')
    .replace(/\b[A-Z](?![A-Z])/g, (letter) => letter.toLowerCase())
    .replace(/^virtual ms$/, 'virtual time ms')
    .replace(/ ms$/, ' (ms)');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The fragment of a link to a moment. */
export function momentOf(atMs: number, actor?: string, machine?: string): string {
  const t = String(Number((atMs / 1000).toFixed(6)));
  return `#${new URLSearchParams({ t, ...(actor && { actor }), ...(machine && { machine }) }).toString()}`;
}
