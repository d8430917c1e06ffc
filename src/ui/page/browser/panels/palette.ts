import type { Tone } from '../../../../worlds/scene.js';
import { toneName } from '../../words.js';

/** The style sheet's colours, for a canvas. */
const known = new Map<string, string>();
const scheme = matchMedia('(prefers-color-scheme: dark)');
scheme.addEventListener('change', () => known.clear());

export function colour(name: string): string {
  const value =
    known.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  known.set(name, value);
  return value;
}

export function colourOf(tone: Tone | undefined): string {
  return colour(toneName(tone)) || colour('plain');
}

export function onSchemeChange(listener: () => void): void {
  scheme.addEventListener('change', listener);
}
