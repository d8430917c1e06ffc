// The panels that are text.
import type { Bars, Conversation, Table, Text } from '../../../../worlds/scene.js';
import { toneName } from '../../words.js';
import { element, spanOf, whenChanged } from '../dom.js';
import { clamp } from '../search.js';
import type { PanelView } from './view.js';

/** A bar for a count up to this is drawn in notches. */
const MAX_NOTCHES = 12;

/** Draws anew only when the panel has changed, so that a selection of its text survives. */
function redrawn<P>(root: HTMLElement, draw: (panel: P) => Node[]): PanelView<P> {
  const show = whenChanged();
  return {
    element: root,
    show: (panel) => show([JSON.stringify(panel)], () => root.replaceChildren(...draw(panel))),
  };
}

export function barsView(): PanelView<Bars> {
  return redrawn(element('div', { class: 'bar-list' }), ({ bars }) =>
    bars.flatMap(({ label, value, max, text = '', tone = 'info' }) => {
      const isCount = Number.isInteger(max) && max > 1 && max <= MAX_NOTCHES;
      const meter = element('span', {
        class: `meter ${toneName(tone)}${isCount ? ' notched' : ''}`,
        style: `--share: ${100 * clamp(value / max || 0, 0, 1)}%; --notches: ${Number(max)}`,
        role: 'img',
        'aria-label': `${value} of ${max}`,
      });
      const isNamed = typeof tone === 'number' || tone === 'dim';
      return [
        spanOf({ text: label, tone: isNamed ? tone : 'plain' }),
        meter,
        element('code', {}, text),
      ];
    }),
  );
}

export function tableView(): PanelView<Table> {
  const cellOf = (cell: Table['rows'][number][number]): HTMLElement =>
    element('td', {}, typeof cell === 'object' && cell ? spanOf(cell) : String(cell));
  return redrawn(element('div', { class: 'scrolls' }), ({ columns, rows }) => [
    element(
      'table',
      {},
      element('tr', {}, ...columns.map((column) => element('th', { scope: 'col' }, column))),
      ...rows.map((row) => element('tr', {}, ...row.map(cellOf))),
    ),
  ]);
}

export function conversationView(): PanelView<Conversation> {
  const lineOf = ({ from, text, tone }: Conversation['lines'][number]): HTMLElement =>
    from === undefined
      ? element('li', {}, spanOf({ text, tone: tone ?? 'dim' }))
      : element(
          'li',
          {},
          element('b', {}, spanOf({ text: from, tone: colourOf(from) })),
          ' ',
          spanOf({ text, tone }),
        );
  return redrawn(element('div', { class: 'said scrolls' }), ({ lines }) => [
    element('ol', {}, ...lines.map(lineOf)),
  ]);
}

export function textView(): PanelView<Text> {
  return redrawn(element('div', { class: 'lines scrolls' }), ({ lines }) =>
    lines.map((line) => element('p', {}, ...line.map(spanOf))),
  );
}

/** The same speaker always has the same colour. */
function colourOf(name: string): number {
  return Array.from(name).reduce((sum, character) => sum + (character.codePointAt(0) ?? 0), 0);
}
