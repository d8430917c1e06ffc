import type { Playhead } from './playhead.js';

/** Whenever the run stops at a violation, its cause is unfolded in place of the others. */
export function unfoldCauses(page: Document, playhead: Playhead): void {
  const all = [...page.querySelectorAll<HTMLDetailsElement>('.violations details')];
  playhead.watch(() => {
    if (playhead.isPlaying) return;
    const current = all.filter(({ dataset }) => Number(dataset.at) === playhead.nowMs);
    const [first] = current;
    if (!first || current.some(({ open }) => open)) return;
    // A link in one cause may lead to the moment of another violation.
    for (const each of all)
      each.open = current.includes(each) || (each.open && each.contains(page.activeElement));
    first.parentElement?.scrollTo({ top: first.offsetTop });
  });
}
