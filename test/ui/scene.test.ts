import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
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
        { kind: 'grid', width: 3, height: 1, background: { text }, cells: [], legend: [{ text }] },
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
