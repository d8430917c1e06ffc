import type { Bars, Tone } from '../../worlds/scene.js';
import { fit, run, widest, type Line, type Size } from '../line.js';

const MAX_BAR = 30;
const MIN_BAR = 5;

export function drawBars({ bars }: Bars, { width, height }: Size): Line[] {
  const shown = bars.slice(0, height);
  const labelWidth = Math.min(widest(shown.map(({ label }) => [run(label)])), width >> 1);
  const textWidth = widest(shown.map(({ text = '' }) => [run(text)]));
  const room = Math.max(MIN_BAR, Math.min(MAX_BAR, width - labelWidth - textWidth - 2));
  // A small count, such as shields, gets one cell for each.
  const columns = Math.min(
    room,
    Math.max(1, ...shown.map(({ max }) => (max > 1 ? Math.ceil(max) : room))),
  );
  return shown.map(({ label, value, max, text = '', tone = 'info' }) => [
    ...fit([run(label, typeof tone === 'number' ? tone : 'plain')], labelWidth),
    run(' '),
    ...bar(value, max, columns, tone),
    run(` ${text}`),
  ]);
}

export function bar(value: number, max: number, columns: number, tone: Tone): Line {
  const filled = max > 0 ? Math.max(0, Math.min(columns, Math.floor((columns * value) / max))) : 0;
  return [run('█'.repeat(filled), tone), run('░'.repeat(columns - filled), 'dim')];
}
