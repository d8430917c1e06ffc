import { vi } from 'vitest';
import { clip } from '../../src/ui/line.js';
import { paint } from '../../src/ui/paint.js';

/** Drives a view as the terminal does, with time passing only when it is told to. */
export function driving(view, size = { width: 80, height: 24 }) {
  // A tick's budget of real time never runs out, so a slow machine sees the same frames.
  const frozen = (work) => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    try {
      work();
    } finally {
      clock.mockRestore();
    }
  };
  return {
    wait: (realMs) => frozen(() => view.tick(realMs)),
    press: (...keys) => frozen(() => keys.forEach((key) => view.press(key))),
    frame: () =>
      view
        .draw(size, false)
        .map((line) => paint(clip(line, size.width), false).trimEnd())
        .join('\n'),
  };
}
