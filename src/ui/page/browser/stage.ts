import type { Panel } from '../../../worlds/scene.js';
import type { RunData } from '../data.js';
import { element, onChange } from './dom.js';
import { graphView } from './panels/graph.js';
import { gridView } from './panels/grid.js';
import { barsView, conversationView, tableView, textView } from './panels/lists.js';
import { pictureView } from './panels/picture.js';
import type { PanelView, Viewer } from './panels/view.js';
import type { Playhead } from './playhead.js';
import { Scenes } from './scenes.js';

const VIEWS: Record<Panel['kind'], (viewer: Viewer) => PanelView<Panel>> = {
  grid: gridView,
  graph: graphView,
  bars: barsView,
  table: tableView,
  conversation: conversationView,
  text: textView,
  picture: pictureView,
};

/** A place in the scene. It is only ever shown panels of its own kind. */
interface Slot {
  readonly kind: Panel['kind'];
  readonly figure: HTMLElement;
  show(panel: Panel): void;
}

/** The world at the playhead: the scene's first panel large, and the others beside it. */
export function stageOf(data: RunData, playhead: Playhead): HTMLElement {
  const scenes = new Scenes(data);
  const [main, side] = [
    element('div', { class: 'main' }),
    element('div', { class: 'side', tabindex: 0 }),
  ];
  const select = (name: string): void => {
    if (data.members.some((member) => member.name === name))
      playhead.select(name === playhead.actor ? undefined : name);
  };
  let slots: Slot[] = [];
  const arrange = onChange((_kinds: string) => {
    const [first, ...others] = slots.map(({ figure }) => figure);
    main.replaceChildren(
      first ?? element('p', { class: 'empty' }, 'There is nothing to show yet.'),
    );
    side.replaceChildren(...others);
  });
  const draw = onChange((_key: string) => {
    const scene = scenes.sceneOf(scenes.frameAt(playhead.nowMs), playhead.actor);
    slots = scene.map((panel, n) => {
      const known = slots[n];
      return known?.kind === panel.kind ? known : slotFor(panel.kind, { playhead, select });
    });
    arrange(slots.map(({ kind }) => kind).join());
    scene.forEach((panel, n) => slots[n]?.show(panel));
  });
  playhead.watch(() => draw(`${scenes.frameAt(playhead.nowMs)} ${playhead.actor}`));
  return element('section', { class: 'card stage', 'aria-label': 'The world' }, main, side);
}

function slotFor(kind: Panel['kind'], viewer: Viewer): Slot {
  const view = VIEWS[kind](viewer);
  const caption = element('figcaption');
  return {
    kind,
    figure: element('figure', { class: `panel ${kind}` }, caption, view.element),
    show(panel) {
      caption.textContent = panel.title ?? '';
      view.show(panel);
    },
  };
}
