// The script of a run's page.
import type { RunData } from '../data.js';
import { actionsOf } from './actions.js';
import { controlsOf } from './controls.js';
import { prefersStillness } from './dom.js';
import { helpDialog, listenToKeys } from './keys.js';
import { followLink, keepLink } from './link.js';
import { machinesOf } from './machines.js';
import { Playhead } from './playhead.js';
import { bytesOf } from './scenes.js';
import { Sequence } from './sequence.js';
import { stageOf } from './stage.js';
import { storyOf } from './story.js';
import { unfoldCauses } from './violations.js';
import { Zoom } from './zoom.js';

function dataIn(page: Document): Promise<RunData> {
  const packed = new Blob([bytesOf(atob(page.getElementById('data')?.textContent ?? ''))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

/** At the moment that the link names, or else at the first violation, or else playing from the start. */
function open(playhead: Playhead, data: RunData): void {
  if (followLink(playhead, data)) return;
  const violation = document.querySelector<HTMLAnchorElement>('.violations summary a');
  if (violation) {
    history.replaceState(null, '', violation.hash);
    followLink(playhead, data);
  } else if (prefersStillness()) playhead.stopAt(data.endMs);
  else playhead.toggle();
}

const data = await dataIn(document);
const playhead = new Playhead(data);
open(playhead, data);
const sequence = new Sequence(data, playhead);
const zoom = new Zoom();
const help = helpDialog();
const actions = actionsOf(data, playhead, sequence, zoom, help);
document
  .getElementById('player')
  ?.replaceChildren(
    stageOf(data, playhead),
    storyOf(data, playhead),
    sequence.element,
    machinesOf(data, playhead, zoom),
    controlsOf(data, playhead, actions),
    help,
  );
listenToKeys(actions);
unfoldCauses(document, playhead);
keepLink(playhead, data);
