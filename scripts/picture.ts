// Draws the README's picture: one frame of the dashboard, from a real run. `npm run picture`
import { writeFileSync } from 'node:fs';
import { loadScenario } from '../src/lab/scenario/load.js';
import { planRun } from '../src/lab/scenario/plan.js';
import { Timeline } from '../src/ui/dashboard/timeline.js';
import { Watching } from '../src/ui/dashboard/watching.js';
import { clip } from '../src/ui/line.js';

const SIZE = { width: 112, height: 28 };
const [CELL, ROW, MARGIN] = [8.4, 17, 14];
const WATCHED_MS = 6000;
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

const timeline = new Timeline(planRun(await loadScenario('robot-world'), 1));
const view = new Watching(timeline);
while (!timeline.isOver && timeline.nowMs < WATCHED_MS * timeline.speed) view.tick(50);

// Each character gets its own column, so that the picture holds in any monospaced font.
const rows = view.draw(SIZE, true).map((line, row) => {
  let column = 0;
  const spans = clip(line, SIZE.width).map(({ text, tone = 'plain', width }) => {
    const marks = Array.from(text, (character, n) => ({
      character,
      x: (MARGIN + CELL * (column + n)).toFixed(1),
    })).filter(({ character }) => character !== ' ');
    column += width;
    const fill = typeof tone === 'number' ? PLAYERS[tone % PLAYERS.length] : TONES[tone];
    const content = marks
      .map(({ character }) => character.replace(/[<>&]/, (each) => `&#${each.charCodeAt(0)};`))
      .join('');
    return (
      content && `<tspan x="${marks.map(({ x }) => x).join(' ')}" fill="${fill}">${content}</tspan>`
    );
  });
  return `<text y="${MARGIN + ROW * row + 13}">${spans.join('')}</text>`;
});

const [width, height] = [Math.ceil(2 * MARGIN + CELL * SIZE.width), 2 * MARGIN + ROW * SIZE.height];
writeFileSync(
  'docs/dashboard.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14">
<rect width="100%" height="100%" rx="8" fill="#14161c"/>
${rows.join('\n')}
</svg>
`,
);
