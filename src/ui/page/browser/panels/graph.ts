import type { Graph, Point, Span } from '../../../../worlds/scene.js';
import { toneName } from '../../words.js';
import { element, whenChanged, svg } from '../dom.js';
import type { PanelView, Viewer } from './view.js';

const CHARACTER_WIDTH = 8;
/** With more nodes than this, a node is a dot with its name beside it. */
const MAX_LABELLED = 16;

/** The nodes stand in a ring, in their own order, so that none moves when an edge comes or goes. */
export function graphView({ select }: Viewer): PanelView<Graph> {
  const image = svg('svg', { role: 'img' });
  const root = element('div', { class: 'fills' }, image);
  let graph: Graph = { kind: 'graph', nodes: [], edges: [] };
  const draw = (): void => {
    const { nodes, edges } = graph;
    const places = placesOf(nodes, root.clientWidth, root.clientHeight);
    const lines = edges.flatMap(({ from, to, state }) => {
      const [a, b] = [places.get(from), places.get(to)];
      return a && b ? svg('line', { class: state, x1: a.x, y1: a.y, x2: b.x, y2: b.y }) : [];
    });
    const drawn = nodes.map((node) => nodeOf(node, places.get(node.text), nodes.length, select));
    image.setAttribute(
      'aria-label',
      edges.map(({ from, to, state }) => `${from} to ${to}: ${state}`).join(', '),
    );
    image.replaceChildren(...lines, ...drawn);
  };
  const showGraph = whenChanged();
  new ResizeObserver(draw).observe(root);
  return {
    element: root,
    show(next) {
      graph = next;
      showGraph([JSON.stringify(next)], draw);
    },
  };
}

function widthOf({ text }: Span): number {
  return text.length * CHARACTER_WIDTH + 24;
}

function placesOf(nodes: readonly Span[], width: number, height: number): Map<string, Point> {
  const down = nodes.length > 1 ? Math.max(0, height / 2 - 32) : 0;
  const across = Math.max(
    0,
    Math.min(1.5 * down, (width - Math.max(...nodes.map(widthOf))) / 2 - 8),
  );
  return new Map(
    nodes.map(({ text }, n) => {
      const angle = (2 * Math.PI * n) / nodes.length;
      return [
        text,
        { x: width / 2 + across * Math.sin(angle), y: height / 2 - down * Math.cos(angle) },
      ];
    }),
  );
}

function nodeOf(
  node: Span,
  at: Point | undefined,
  count: number,
  select: Viewer['select'],
): SVGElement {
  const width = widthOf(node);
  const isSmall = count > MAX_LABELLED;
  const group = svg(
    'g',
    {
      class: `node ${toneName(node.tone)}${isSmall ? ' small' : ''}`,
      transform: `translate(${at?.x} ${at?.y})`,
    },
    isSmall
      ? svg('circle', { r: 5 })
      : svg('rect', { x: -width / 2, y: -16, width, height: 32, rx: 16 }),
    svg('text', { y: isSmall ? -9 : 4.5 }, node.text),
  );
  // A scene may put a sign before a name. The node may be drawn anew before a click would end.
  group.addEventListener('pointerdown', () => select(node.text.replace(/^\W+/, '')));
  return group;
}
