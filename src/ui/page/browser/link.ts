import type { RunData } from '../data.js';
import { momentOf } from '../words.js';
import type { Playhead } from './playhead.js';

/** Browsers refuse an address that changes too often. */
const SETTLE_MS = 150;

export function linkTo({ nowMs, actor, machine }: Playhead): string {
  return momentOf(nowMs, actor, machine);
}

/** Goes to the moment that the address names. False if it names no time. */
export function followLink(playhead: Playhead, { members }: RunData): boolean {
  const link = new URLSearchParams(location.hash.slice(1));
  const actor = members.find(({ name }) => name === link.get('actor'))?.name;
  playhead.select(actor, link.get('machine') ?? undefined);
  const atMs = Math.round(Number.parseFloat(link.get('t') ?? '') * 1e6) / 1000;
  if (!Number.isNaN(atMs)) playhead.stopAt(atMs);
  return !Number.isNaN(atMs);
}

/** Whenever the run stands still, the address is a link to that moment. */
export function keepLink(playhead: Playhead, data: RunData): void {
  let timer = 0;
  addEventListener('hashchange', () => followLink(playhead, data));
  playhead.watch(() => {
    clearTimeout(timer);
    // While it plays the address is bare, so that a link to the moment that it left works again.
    if (playhead.isPlaying && location.hash) history.replaceState(null, '', '#');
    if (!playhead.isPlaying)
      timer = setTimeout(() => history.replaceState(null, '', linkTo(playhead)), SETTLE_MS);
  });
}
