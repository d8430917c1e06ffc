import type { Notables } from '../../engines/notables.js';
import { formatSize } from '../../engines/photos/preview.js';
import { counted } from '../../engines/words.js';
import { succeeded, type Ending } from '../notes.js';
import type { Progress } from './progress.js';

const CARGO = { download: 'a photo', upload: 'firmware' } as const;

export function tellStart(notables: Notables, { client: member, command }: Progress): void {
  const text = `${member} began to ${command} ${CARGO[command]}`;
  notables.routine('transfers', { text, tone: 'dim', member });
}

/** `before` is how many bytes had been acknowledged before the latest packet. */
export function tellHalfway(notables: Notables, progress: Progress, before: number): void {
  const { client: member, command, acked, size = Infinity, resends } = progress;
  if (2 * before >= size || 2 * acked < size || acked >= size) return;
  const text = `the ${command} of ${member} was half done, with ${counted(resends, 'packet')} sent again`;
  notables.routine('transfers under way', { text, tone: 'info', member }, 4);
}

export function tellEnd(notables: Notables, progress: Progress, ending: Ending, ms: number): void {
  const { client: member, command, acked, resends } = progress;
  if (succeeded(ending)) {
    const how = `in ${(ms / 1000).toFixed(1)} s, with ${counted(resends, 'packet')} sent again`;
    const text = `${member} ${command}ed ${CARGO[command]} of ${formatSize(acked)} ${how}`;
    notables.routine('completed transfers', { text, tone: 'good', member }, 16);
  } else {
    const text = `the ${command} of ${member} failed after ${formatSize(acked)}: ${ending.text}`;
    notables.routine('failed transfers', { text, tone: 'bad', member });
  }
}
