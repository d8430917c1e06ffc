// Draws the README's picture: one frame of the dashboard, from a real run. `npm run picture`
import { writeFileSync } from 'node:fs';
import { loadScenario } from '../src/lab/scenario/load.js';
import { planRun } from '../src/lab/scenario/plan.js';
import { Timeline } from '../src/ui/dashboard/timeline.js';
import { Watching } from '../src/ui/dashboard/watching.js';
import { clip, type Line } from '../src/ui/line.js';

const SIZE = { width: 130, height: 40 };
const [CELL, ROW, MARGIN] = [8.4, 16, 14];
/** Just after a kill, while the shot still shows. */
const WATCHED_MS = 4050;
const BACKGROUND = '#14161c';
const TONES = {
  plain: '#d0d4dc',
  dim: '#6b7385',
  good: '#7ec87e',
  bad: '#ef6b73',
  warn: '#e6c36a',
  info: '#5fc4d6',
  accent: '#ffffff',
};
const PLAYERS = [
  '#6be3f0',
  '#f5e07a',
  '#ec8ff0',
  '#8ff08f',
  '#82aaff',
  '#ff8f8f',
  '#4fb3bf',
  '#c678dd',
];

const loaded = await loadScenario('robot-world');
const timeline = new Timeline(planRun(loaded, loaded.scenario.seed ?? 1));
const view = new Watching(timeline);
while (!timeline.isOver && timeline.nowMs < WATCHED_MS * timeline.speed) view.tick(50);

function block(column: number, row: number, columns: number, fill: string | undefined): string {
  const [x, width] = [MARGIN + CELL * column, CELL * columns].map((each) => each.toFixed(1));
  return `<rect x="${x}" y="${MARGIN + ROW * row}" width="${width}" height="${ROW}" fill="${fill}" shape-rendering="crispEdges"/>`;
}

/** Each word is put at its own column, and solid blocks are drawn, so that the picture holds in any monospaced font. */
function drawRow(line: Line, row: number): string {
  const blocks: string[] = [];
  const words: string[] = [];
  let column = 0;
  for (const { text, tone = 'plain', width, inverse } of clip(line, SIZE.width)) {
    const colour = typeof tone === 'number' ? PLAYERS[tone % PLAYERS.length] : TONES[tone];
    if (inverse) blocks.push(block(column, row, width, colour));
    for (const { 0: word, index } of text.matchAll(/█+|[^\s█]+/g)) {
      const x = (MARGIN + CELL * (column + index)).toFixed(1);
      const content = word.replace(/[<>&]/g, (each) => `&#${each.charCodeAt(0)};`);
      if (word.startsWith('█')) blocks.push(block(column + index, row, word.length, colour));
      else words.push(`<tspan x="${x}" fill="${inverse ? BACKGROUND : colour}">${content}</tspan>`);
    }
    column += width;
  }
  return `${blocks.join('')}<text y="${MARGIN + ROW * row + 13}">${words.join('')}</text>`;
}

const rows = view.draw(SIZE, true).map(drawRow);

const [width, height] = [Math.ceil(2 * MARGIN + CELL * SIZE.width), 2 * MARGIN + ROW * SIZE.height];
writeFileSync(
  'docs/dashboard.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14">
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${rows.join('\n')}
</svg>
`,
);
