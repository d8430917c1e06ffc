import type { RunData } from '../data.js';
import type { Playhead } from './playhead.js';
import type { Sequence } from './sequence.js';
import type { Zoom } from './zoom.js';

/** An arrow key moves by this share of the run. */
const STRIDE = 0.02;

export type Actions = Record<
  | 'toggle'
  | 'back'
  | 'forward'
  | 'start'
  | 'end'
  | 'previousEvent'
  | 'nextEvent'
  | 'previousMessage'
  | 'nextMessage'
  | 'violation'
  | 'slower'
  | 'faster'
  | 'previousActor'
  | 'nextActor'
  | 'everybody'
  | 'zoomIn'
  | 'zoomOut'
  | 'fit'
  | 'enlarge'
  | 'help',
  () => void
>;

/** What keys and buttons do. */
export function actionsOf(
  { events, members, endMs }: RunData,
  playhead: Playhead,
  sequence: Sequence,
  zoom: Zoom,
  help: HTMLDialogElement,
): Actions {
  const move = (share: number): void =>
    playhead.seek(playhead.nowMs + Math.sign(share) * Math.ceil(Math.abs(share) * endMs));
  const changeSpeed = (by: number): void =>
    playhead.setSpeed(playhead.speeds[playhead.speeds.indexOf(playhead.speed) + by]);
  const choices = [undefined, ...members.map(({ name }) => name)];
  const changeActor = (by: number): void =>
    playhead.select(choices.at((choices.indexOf(playhead.actor) + by) % choices.length));
  const violations = events.filter(({ kind }) => kind === 'violation');
  return {
    toggle: () => playhead.toggle(),
    back: () => move(-STRIDE),
    forward: () => move(STRIDE),
    start: () => playhead.seek(0),
    end: () => playhead.stopAt(endMs),
    previousEvent: () =>
      playhead.stopAt(events.findLast(({ atMs }) => atMs < playhead.nowMs)?.atMs ?? 0),
    nextEvent: () =>
      playhead.stopAt(events.find(({ atMs }) => atMs > playhead.nowMs)?.atMs ?? endMs),
    previousMessage: () => sequence.stepBy(-1),
    nextMessage: () => sequence.stepBy(1),
    violation() {
      const next = violations.find(({ atMs }) => atMs > playhead.nowMs) ?? violations[0];
      if (next) playhead.stopAt(next.atMs);
    },
    slower: () => changeSpeed(-1),
    faster: () => changeSpeed(1),
    previousActor: () => changeActor(-1),
    nextActor: () => changeActor(1),
    everybody: () => playhead.select(undefined),
    zoomIn: () => zoom.stepBy(1),
    zoomOut: () => zoom.stepBy(-1),
    fit: () => zoom.fit(),
    enlarge: () => zoom.enlarge(),
    help: () => help.showModal(),
  };
}
