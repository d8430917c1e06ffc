import { rememberKey } from '../../engines/recent.js';
import type { Bars } from '../../scene.js';
import { parseFileHeader, type Message } from '../codec/index.js';

const MAX_BARS = 40;

type Bar = Bars['bars'][number];

/** How far each file has come, as the packets of one end show it. */
export class Progress {
  private readonly bars = new Map<string, Bar>();

  /** Takes a packet, in either direction, of the files that `sender` sends. */
  follow(sender: string, message: Message): void {
    const bar = this.bars.get(sender);
    if (message.type === 'fileHeader') {
      const header = parseFileHeader(message.data);
      const next = header && { label: header.name, value: 0, max: header.fragments };
      if (next) rememberKey(this.bars, sender, next, MAX_BARS);
    } else if (message.type === 'fileAck' && bar && message.ack > bar.value) {
      const value = Math.min(message.ack, bar.max);
      this.bars.set(sender, { ...bar, value, tone: value === bar.max ? 'good' : 'accent' });
    }
  }

  panels(): (Bars & { title: string })[] {
    const bars = [...this.bars.values()].map((bar) => ({
      ...bar,
      text: `${bar.value}/${bar.max}`,
    }));
    return bars.length > 0 ? [{ kind: 'bars', title: 'Fragments', bars }] : [];
  }
}
