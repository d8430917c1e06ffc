import type { Panel } from '../../../worlds/scene.js';
import type { RunData } from '../data.js';
import { element, whenChanged } from './dom.js';
import { graphView } from './panels/graph.js';
import { gridView } from './panels/grid.js';
import { barsView, conversationView, tableView, textView } from './panels/lists.js';
import { pictureView } from './panels/picture.js';
import type { PanelView, Viewer } from './panels/view.js';
import type { Playhead } from './playhead.js';
import { Scenes } from './scenes.js';

/** A scene that is only a table of so many rows leaves its room to the diagrams. */
const FEW_ROWS = 8;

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
  const [showFrame, showSlots] = [whenChanged(), whenChanged()];
  playhead.watch(() => {
    const frame = scenes.frameAt(playhead.nowMs);
    showFrame([frame, playhead.actor], () => {
      const scene = scenes.sceneOf(frame, playhead.actor);
      slots = scene.map(({ kind }, n) => {
        const known = slots[n];
        return known?.kind === kind ? known : slotFor(kind, { playhead, select });
      });
      showSlots(slots, () => {
        const [first, ...others] = slots.map(({ figure }) => figure);
        main.replaceChildren(
          first ?? element('p', { class: 'empty' }, 'There is nothing to show yet.'),
        );
        side.replaceChildren(...others);
      });
      scene.forEach((panel, n) => slots[n]?.show(panel));
    });
  });
  const [last] = scenes.sceneOf(scenes.frameAt(data.endMs), undefined);
  const low = last?.kind === 'table' && last.rows.length <= FEW_ROWS ? ' low' : '';
  return element('section', { class: `card stage${low}`, 'aria-label': 'The world' }, main, side);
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
