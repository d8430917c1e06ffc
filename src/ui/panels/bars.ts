import type { Bars, Tone } from '../../worlds/scene.js';
import { fitName, run, widest, type Line, type Size } from '../line.js';

const MAX_BAR = 30;
const MIN_BAR = 4;
const MIN_LABEL = 6;

export function drawBars({ bars }: Bars, { width, height }: Size): Line[] {
  const shown = bars.slice(0, height);
  // A small count, such as shields, gets one cell for each.
  const wanted = Math.max(1, ...shown.map(({ max }) => (max > 1 ? Math.ceil(max) : MAX_BAR)));
  // The text says how each is doing, so the bar gives way first, and then the label.
  const room = width - widest(shown.map(({ text = '' }) => [run(text)])) - 2;
  const labelWidth = Math.min(
    widest(shown.map(({ label }) => [run(label)])),
    Math.max(MIN_LABEL, room - Math.min(wanted, MIN_BAR)),
  );
  const columns = Math.max(1, Math.min(wanted, MAX_BAR, room - labelWidth));
  return shown.map(({ label, value, max, text = '', tone = 'info' }) => [
    ...fitName(run(label, typeof tone === 'number' ? tone : 'plain'), labelWidth),
    run(' '),
    ...bar(value, max, columns, tone),
    run(` ${text}`),
  ]);
}

export function bar(value: number, max: number, columns: number, tone: Tone): Line {
  const filled = max > 0 ? Math.max(0, Math.min(columns, Math.floor((columns * value) / max))) : 0;
  return [run('█'.repeat(filled), tone), run('░'.repeat(columns - filled), 'dim')];
}
