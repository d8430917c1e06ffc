import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { outlineOf } from '../../../src/lab/outline.js';
import { Gliding, poseOf } from '../../../src/ui/page/browser/panels/gliding.js';
import { placeLabel } from '../../../src/ui/page/browser/panels/labels.js';
import { Lanes } from '../../../src/ui/page/browser/lanes.js';
import { applied, deltaOf } from '../../../src/ui/page/delta.js';
import { html } from '../../../src/ui/page/markup.js';
import { FrameRecorder } from '../../../src/ui/page/run/frames.js';
import { piecesOf } from '../../../src/ui/page/run/pieces.js';
import { StepRecorder } from '../../../src/ui/page/run/steps.js';
import { secretsOf, without } from '../../../src/ui/page/secrets.js';
import { arrowsOf } from '../../../src/ui/page/statechart/arrows.js';
import { inRows } from '../../../src/ui/page/statechart/rows.js';
import { titleOf } from '../../../src/ui/page/words.js';
import { Secret } from '../../../src/worlds/settings.js';

const clock = { scene: (_, nowMs) => [{ kind: 'text', lines: [[{ text: String(nowMs) }]] }] };
const sent = (text, mishap) => ({
  entry: {
    t: 0,
    host: 'a',
    peer: 'b',
    type: 'sent',
    message: { type: text },
    bytes: Buffer.from(text),
  },
  mishap,
});

test('a list comes back from its differences', () => {
  const list = fc.array(fc.constantFrom('a', 'b', 'c', 'd'), { maxLength: 30 });
  fc.assert(
    fc.property(list, list, (before, after) => {
      expect(applied(before, deltaOf(before, after))).toEqual(after);
    }),
  );
});

test('a list that has scrolled, and is then repeated, costs only its new item', () => {
  expect(deltaOf([...'abcd'], [...'bcdebcde'])).toEqual([[1, 3], 'e', [4, 4]]);
});

test('what is put into markup stays text', () => {
  const name = `<i x='"'>&\x1b`;
  expect(html`<b title="${name}">${[name, html`<br />`, false]}</b>`.source).toBe(
    '<b title="&#60;i x=&#39;&#34;&#39;&#62;&#38;\\x1b">&#60;i x=&#39;&#34;&#39;&#62;&#38;\\x1b<br /></b>',
  );
});

test('a secret is hidden also where it is escaped, cut short or split', () => {
  const settings = { password: new Secret('correct "horse" battery\n') };
  const secrets = secretsOf({ settings: {}, roles: [{ settings }] });
  expect(without(secrets, 'PASS correct "horse" battery!')).toBe('PASS [secret]!');
  expect(without(secrets, JSON.stringify('correct "horse" bat'))).toBe('"[secret]"');
  const steps = new StepRecorder({}, secrets);
  steps.add(sent('correct "horse"', { split: [4] }));
  steps.add(sent('wrong', { split: [4] }));
  expect(steps.steps().map(({ pieces }) => pieces)).toEqual([undefined, '"wron" + "g"']);
});

test('a long run keeps a bounded number of frames, from its start to its end', () => {
  const recorder = new FrameRecorder(clock, [], 1);
  for (let t = 0; t < 1_000_000; t += 50) recorder.pass(t, t + 50);
  recorder.take(1_000_000);
  const times = recorder.frames.map(({ atMs }) => atMs);
  expect(times.length).toBeGreaterThan(1500);
  expect(times.length).toBeLessThanOrEqual(4000);
  expect([times[0], times.at(-1)]).toEqual([0, 1_000_000]);
  expect(Math.max(...times.slice(1).map((t, n) => t - times[n]))).toBeLessThan(1000);
});

test('a day of silence costs few frames', () => {
  const recorder = new FrameRecorder(clock, [], 1);
  recorder.pass(0, 86_400_000);
  expect(recorder.frames.length).toBeLessThan(50);
});

test('a scene that throws is shown as its error', () => {
  const recorder = new FrameRecorder({ scene: () => JSON.parse('{') }, [], 1);
  recorder.take(0);
  expect(recorder.frames[0].delta.at(-1)).toContain("The world's scene failed");
});

test('long traffic is kept in whole stretches, and with every cut', () => {
  const recorder = new StepRecorder({}, []);
  const cut = { entry: { t: 0, host: '', type: 'partition', cut: { from: ['a'] } } };
  for (let n = 0; n < 50_000; n++) recorder.add(n === 150 ? cut : sent(`m${n}`));
  const steps = recorder.steps();
  expect(steps).toHaveLength(25_001);
  expect(steps.slice(99, 102).map(({ text, skipped }) => [text, skipped])).toEqual([
    ['m99', undefined],
    ['a | all: cut', 50],
    ['m200', 49],
  ]);
});

test('a unit glides to its next cell and turns the short way, but jumps after a seek', () => {
  const gliding = new Gliding();
  const drawn = (realMs, x, heading, jumps = false) => {
    gliding.begin(realMs, jumps);
    return gliding.toward('unit', poseOf({ x, y: 0, heading }));
  };
  drawn(0, 0, 'down');
  const { x, angle } = drawn(16, 1, 'left');
  expect([x, Math.sin(angle)]).toEqual([expect.closeTo(0.23), expect.closeTo(-0.36)]);
  expect(drawn(32, 5, 'up', true)).toEqual({ x: 5, y: 0, angle: 0 });
});

test('where lanes are too few, the selected actor and the busiest keep theirs', () => {
  const steps = ['ab', 'ab', 'ac', 'ad'].map((pair) => ({ kind: 'message', parties: [...pair] }));
  expect(new Lanes(steps, [...'abcd'], 'd', 3)).toMatchObject({ names: ['a', 'd'], others: 2 });
});

test('a large picture is made smaller, and only its whole rows are kept', () => {
  const rgb = new Uint8Array(3 * 800 * 3 + 7);
  const [, { panel }, ...rows] = piecesOf([{ kind: 'picture', width: 800, height: 600, rgb }]);
  expect(panel).toEqual({ kind: 'picture', width: 400, height: 300 });
  expect(rows.map(({ pixels }) => atob(pixels).length)).toEqual([1200, 1200]);
});

test('a transition between levels joins the states that hold its ends, and names them', () => {
  const machine = createMachine({
    id: 'm',
    initial: 'outer',
    on: { quit: '.done', ping: {} },
    states: {
      outer: {
        initial: 'inner',
        on: { reset: '.inner' },
        states: { inner: { on: { end: '#m.done' } } },
      },
      done: {},
    },
  });
  const { arrows, inner } = arrowsOf(outlineOf(machine));
  expect(arrows.map(({ from, to, labels }) => [from, to, labels[0].text])).toEqual([
    [0, 3, 'quit'],
    [1, 3, 'inner: end'],
  ]);
  expect(inner.map((labels) => labels.map(({ text }) => text))).toEqual([
    ['ping'],
    ['reset → inner'],
    [],
    [],
  ]);
});

test('a folded chart writes transitions in their sources, and "any state" has no arrow', () => {
  const outline = outlineOf(
    createMachine({
      initial: 'a',
      on: { quit: '.b' },
      states: { a: { on: { go: 'b', run: 'b' } }, b: {} },
    }),
  );
  const written = (folding) =>
    arrowsOf(outline, folding).inner.map((labels) => labels.map(({ text }) => text));
  expect(written('root')).toEqual([['quit → b'], [], []]);
  expect(written('all')).toEqual([['quit → b'], ['go → b', 'run → b'], []]);
  expect(arrowsOf(outline, 'all').arrows).toEqual([
    { from: 1, to: 2, transitions: [1, 2], labels: [] },
  ]);
});

test('boxes go on a new row where the room runs out', () => {
  const box = { width: 40, height: 20 };
  expect(inRows([box, box, box], 100)).toEqual({
    corners: [
      { x: 4, y: 4 },
      { x: 52, y: 4 },
      { x: 4, y: 32 },
    ],
    width: 96,
    height: 56,
  });
});

test('a name takes a free side of its unit, and with none is left out', () => {
  const cell = (x, y) => ({ x: 20 * x, y: 20 * y, width: 20, height: 20 });
  const place = (unit, ...others) =>
    placeLabel({ width: 40, height: 10 }, unit, [unit, ...others], { width: 100, height: 100 });
  expect(place(cell(2, 2))).toMatchObject({ x: 30, y: 60 });
  expect(place(cell(2, 2), cell(3, 3))).toMatchObject({ x: 30, y: 30 });
  expect(place(cell(2, 2), cell(2, 3), cell(2, 1))).toMatchObject({ x: 60, y: 45 });
  expect(place(cell(0, 4))).toMatchObject({ x: 0, y: 70 });
  expect(place(cell(0, 4), cell(0, 3), cell(1, 4))).toBeUndefined();
});

test.each([
  ['virtualMs', 'Virtual time (ms)'],
  ['meanCommands', 'Mean commands'],
  ['lost_packets', 'Lost packets'],
  ['meanRTT', 'Mean RTT'],
  ['wins of hunter-1', 'wins of hunter-1'],
])('the outcome %s has the title %s', (name, title) => {
  expect(titleOf(name)).toBe(title);
});
