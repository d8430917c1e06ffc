import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { fitName, run } from '../../src/ui/line.js';
import { paint } from '../../src/ui/paint.js';
import { drawScene } from '../../src/ui/scene.js';

const draw = (scene, width, height) =>
  drawScene(scene, { width, height }, false).map((line) => paint(line, false));

test('a map larger than the screen follows its focus', () => {
  const grid = {
    kind: 'grid',
    width: 99,
    height: 99,
    background: { text: '.' },
    cells: [{ x: 98, y: 50, text: '@' }],
    focus: { x: 98, y: 50 },
  };
  expect(draw([grid], 6, 3)).toEqual(['. . . ', '. . @ ', '. . . ']);
});

test('a picture appears as far as it has arrived', () => {
  const picture = {
    kind: 'picture',
    width: 2,
    height: 4,
    rgb: Uint8Array.from([255, 0, 0, 0, 0, 0, 1, 2, 3, 0, 0, 0]),
  };
  const [top, bottom] = drawScene([picture], { width: 2, height: 9 }, true);
  expect(paint(top.slice(0, 1), true)).toBe('\x1b[38;2;255;0;0;48;2;1;2;3m▀\x1b[0m');
  expect(paint(bottom, false)).toBe('··');
});

test('no text can leave its place on the screen, or reach the terminal as a control', () => {
  const nasty = fc.constantFrom(
    '\x1b[2J',
    '\n',
    '\r',
    '\t',
    '\x9b',
    '\u202e',
    '日本',
    '👩‍👩‍👧',
    '🇿🇦',
    'e\u0301\u0301',
    '❤️',
    'ab ',
    '\ud800',
  );
  const texts = fc.array(nasty, { maxLength: 30 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(texts, fc.integer({ min: 20, max: 100 }), fc.nat(5), (text, width, first) => {
      const panels = [
        {
          ...row(...['unit', 'wall', 'item'].map((shape) => ({ text, shape, mark: text }))),
          background: { text },
          width: 4,
          legend: [{ text }],
        },
        {
          kind: 'graph',
          nodes: [{ text }, { text: 'b' }],
          edges: [{ from: text, to: 'b', state: 'up' }],
        },
        { kind: 'bars', bars: [{ label: text, value: 1, max: 2, text }] },
        { kind: 'table', columns: [text, 'n'], rows: [[text, 1]] },
        { kind: 'conversation', lines: [{ from: text, text }] },
        { kind: 'text', title: text, lines: [[{ text }]] },
      ];
      const lines = draw([panels[first], ...panels], width, 22);
      expect(lines.length).toBeLessThanOrEqual(22);
      expect(
        lines.filter((line) => stringWidth(line) > width || /[\p{Cc}\p{Cf}]/u.test(line)),
      ).toEqual([]);
    }),
  );
});

const unit = { text: 'H►', shape: 'unit', mark: 'H', heading: 'right' };
const row = (...cells) => ({
  kind: 'grid',
  width: cells.length,
  height: 1,
  background: { text: '.' },
  cells: cells.map((cell, x) => ({ x, y: 0, ...cell })),
});

test('cells grow with the room, and become sprites', () => {
  const beam = { text: '━━', shape: 'beam', heading: 'right' };
  const map = row(unit, beam, { text: '██', shape: 'wall' });
  expect(draw([map], 8, 9)).toEqual(['H►━━██']);
  expect(draw([map], 15, 9)).toEqual(['╭─H─╮━━━━━█████', '╰─►─╯     █████']);
  expect(draw([map], 21, 3)).toEqual([
    '╭─────╮       ███████',
    '│  H  ►━━━━━━━███████',
    '╰─────╯       ███████',
  ]);
});

test('a unit that is hit keeps its mark, and a kill looks different', () => {
  const hit = { ...unit, text: 'H*', flash: 'hit' };
  const kill = { text: '†U', shape: 'wreck', mark: 'U', flash: 'kill' };
  expect(draw([row(hit, kill)], 4, 1)).toEqual(['H*†U']);
  expect(draw([row(hit, kill)], 12, 2)).toEqual(['**H***╲ †U ╱', '**►***╱    ╲']);
});

test.each([
  [56, 16, 26, 13],
  [120, 36, 78, 26],
  [153, 45, 104, 39],
])('in a pane of %i by %i, a map of 13 cells takes %i by %i', (width, height, columns, rows) => {
  const map = { ...row(), width: 13, height: 13, background: { text: '██', shape: 'wall' } };
  const side = { kind: 'text', lines: [[{ text: 'twenty-two columns too' }]] };
  const lines = draw([map, side], width, height);
  expect(lines).toHaveLength(rows);
  expect(lines[0]).toBe(`${'█'.repeat(columns)}  twenty-two columns too`);
});

test('a status wraps beside its row, or under it, and is never cut', () => {
  const table = {
    kind: 'table',
    columns: ['robot', 'status'],
    rows: [
      ['babbler-1', 'got 301 SYNTAX ERROR'],
      ['sound-1', 'home'],
    ],
  };
  expect(draw([table], 25, 9)).toEqual([
    'robot     status',
    'babbler-1 got 301 SYNTAX ',
    '            ERROR',
    'sound-1   home',
  ]);
  expect(draw([table], 22, 9)).toEqual([
    'robot     status',
    'babbler-1',
    '  got 301 SYNTAX ERROR',
    'sound-1   home',
  ]);
});

test('a bar and its label give way to its text', () => {
  const bars = [{ label: 'a-very-long-name', value: 50, max: 100, text: 'draining' }];
  expect(draw([{ kind: 'bars', bars }], 22, 1)).toEqual(['a-very-… ██░░ draining']);
});

test('vowel signs and accents stay on their letters, and take no column', () => {
  expect(run('नमस्ते')).toMatchObject({ text: 'नमस्ते', width: 4 });
});

test('a name that is too long keeps the number that tells it apart', () => {
  expect(paint(fitName(run('hunter-417'), 8), false)).toBe('hunt…417');
});

test.each([
  ['می\u200cخواهم', 'می\u200cخواهم', 7],
  ['क्\u200dष', 'क्\u200dष', 2],
  ['👩\u200d👧', '👩👧', 4],
])('joiners stay in words and take no column: %j', (typed, text, width) => {
  expect(run(typed)).toMatchObject({ text, width });
});
