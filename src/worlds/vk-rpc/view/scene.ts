import type { Panel, Scene } from '../../scene.js';
import { SLOT_MS, type Row, type Tally } from './tally.js';

const MAX_ROWS = 100;
const SHOWN_SLOTS = 20;
const LEVELS = '_▁▂▃▄▅▆▇█';
const TONES = { waiting: 'dim', up: 'good', draining: 'warn', down: 'bad', done: 'dim' } as const;

export function sceneOf(tally: Tally, selected: string | undefined, nowMs: number): Scene {
  const rows = [...tally.rows.values()];
  const [bots, servers] = [rows.filter(({ bot }) => bot), rows.filter(({ bot }) => !bot)];
  const first = Math.max(0, bots.findIndex(({ name }) => name === selected) - 5);
  return [
    ...(bots.length > 0 ? [progressOf(bots.slice(first, first + MAX_ROWS), first)] : []),
    ...(servers.length > 0 ? [tableOf(servers)] : []),
    rateOf(tally, nowMs),
    { kind: 'conversation', title: 'News', lines: tally.news },
  ];
}

function progressOf(bots: readonly Row[], first: number): Panel {
  const bars = bots.map(({ name, settings, ended, open, state }, index) => ({
    label: name,
    value: ended,
    max: settings.calls,
    text: state === 'up' ? `${open} open` : state,
    tone: first + index,
  }));
  return { kind: 'bars', title: 'Calls', bars };
}

function tableOf(servers: readonly Row[]): Panel {
  return {
    kind: 'table',
    columns: ['server', 'state', 'open'],
    rows: servers.map(({ name, state, open }) => [name, { text: state, tone: TONES[state] }, open]),
  };
}

/** A restart shows as a gap, and then a spike of the calls that waited. */
function rateOf({ slots }: Tally, nowMs: number): Panel {
  const oldest = Math.floor(nowMs / SLOT_MS) - SHOWN_SLOTS + 1;
  const counts = Array.from({ length: SHOWN_SLOTS }, (_, n) => slots.get(oldest + n) ?? 0);
  const peak = Math.max(1, ...counts);
  const text = counts.map((count) => LEVELS[Math.ceil((8 * count) / peak)]).join('');
  const title = `Answers, up to ${(peak * 1000) / SLOT_MS}/s`;
  return { kind: 'text', title, lines: [[{ text, tone: 'accent' }]] };
}
