import type { Clock } from '../../../actors/clock.js';
import type { Panel } from '../../scene.js';
import { rememberKey } from '../recent.js';

const MAX_SHOWN = 20;
const LOG_EVERY_MS = 2000;
/** Not every protocol tells the receiver that a sender has given up. */
const STALE_MS = 120_000;

interface Transfer {
  readonly doneBytes: number;
  readonly totalBytes: number;
  readonly movedMs: number;
  readonly loggedMs: number;
}

function percentOf({ doneBytes, totalBytes }: Transfer): string {
  return `${Math.floor((100 * doneBytes) / (totalBytes || 1))}%`;
}

/**
 * The files that are under way, each known by a label such as `photo.png to bob`. In `play` they are
 * bars in the scene. A console with no screen gives `log`, and gets a line for each now and then.
 */
export class Transfers {
  private readonly open = new Map<string, Transfer>();

  constructor(
    private readonly clock: Clock,
    private readonly log?: (text: string) => void,
  ) {}

  update(label: string, doneBytes: number, totalBytes: number): void {
    const nowMs = this.clock.now();
    const { loggedMs = nowMs } = this.open.get(label) ?? {};
    const isDue = nowMs - loggedMs >= LOG_EVERY_MS;
    const transfer = { doneBytes, totalBytes, movedMs: nowMs, loggedMs: isDue ? nowMs : loggedMs };
    if (this.open.has(label)) this.open.set(label, transfer);
    else rememberKey(this.open, label, transfer, MAX_SHOWN);
    if (isDue) this.log?.(`${label}: ${percentOf(transfer)} of ${totalBytes} bytes`);
  }

  /** Takes the bar away. How the transfer ended is for the caller to say. */
  end(label: string): void {
    this.open.delete(label);
  }

  /** To follow the conversation in a scene. There is no panel while nothing is under way. */
  panels(): Panel[] {
    const moving = [...this.open].filter(
      ([, { movedMs }]) => this.clock.now() - movedMs < STALE_MS,
    );
    const bars = moving.map(([label, transfer]) => ({
      label,
      value: transfer.doneBytes,
      max: transfer.totalBytes || 1,
      text: percentOf(transfer),
    }));
    return bars.length > 0 ? [{ kind: 'bars', title: 'Files', bars }] : [];
  }
}
