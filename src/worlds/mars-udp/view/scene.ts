import { formatSize, photoPanel } from '../../engines/photos/preview.js';
import type { Bars, Panel, Scene, Span } from '../../scene.js';
import { succeeded } from '../notes.js';
import { packetsBetween, WINDOW_BYTES, wrap } from '../rules.js';
import type { Fate, Progress } from './progress.js';

const MAX_BARS = 50;
const MARKS: Readonly<Record<Fate, Span>> = {
  sent: { text: '›', tone: 'info' },
  lost: { text: '✗', tone: 'bad' },
  arrived: { text: '●', tone: 'good' },
};

/** The newest photo, a bar for each transfer, and the window of the one that is followed. */
export function sceneOf(all: readonly Progress[], selected: string | undefined): Scene {
  const chosen = all.findLast(({ client }) => client === selected);
  const followed = chosen ?? all.find(({ ending }) => !ending) ?? all.at(-1);
  const download = [...all, followed].findLast((each) => each?.command === 'download');
  return [
    photoPanel(
      download ? `Photo for ${download.client}` : 'No photo yet',
      download?.preview.picture(download.acked),
    ),
    { kind: 'bars', bars: all.slice(-MAX_BARS).map(barOf) },
    ...(followed ? [windowOf(followed)] : []),
  ];
}

function barOf(progress: Progress): Bars['bars'][number] {
  const { command, acked, ending } = progress;
  const done = ending && succeeded(ending);
  return {
    label: command === 'download' ? '↓' : '↑',
    value: done ? 1 : shareOf(progress),
    max: 1,
    text: `${formatSize(acked).padStart(8)} ${ending ? (done ? '✓' : '✗') : ' '}`,
    tone: ending ? (done ? 'good' : 'bad') : 'info',
  };
}

/** The protocol never says how long a file is, but a PNG file says how many rows it has. */
function shareOf({ size, acked, preview }: Progress): number {
  if (size !== undefined) return acked / Math.max(1, size);
  const picture = preview.picture(acked);
  return picture ? picture.rgb.length / (3 * picture.width * picture.height) : 0;
}

function windowOf({ client, window, acked, size, ending, resends, losses }: Progress): Panel {
  const end = Math.min(acked + WINDOW_BYTES, size ?? Infinity);
  const packets = packetsBetween(acked, end).map((offset): Span[] => [
    { text: `${String(wrap(offset)).padStart(5)} `, tone: 'dim' },
    ...(window.get(offset) ?? []).map((fate) => MARKS[fate]),
  ]);
  const legend = Object.entries(MARKS).map(([fate, { text, tone }]) => ({
    text: `${text}${fate} `,
    tone,
  }));
  return {
    kind: 'text',
    title: `Window of ${client}`,
    lines: [
      [{ text: `${resends} resent${losses > 0 ? `, ${losses} lost` : ''}` }],
      ...(ending ? [[{ text: ending.text }]] : [...packets, legend]),
    ],
  };
}
