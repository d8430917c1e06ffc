import type { Entry } from '../../../actors/journal.js';
import type { Message } from '../codec/index.js';
import {
  acknowledges,
  isObsolete,
  sizeOfMessage,
  type Acks,
  type Part,
} from '../codec/udp/index.js';
import type { Note } from '../notes.js';
import type { CheckerFactory } from './checker.js';

interface Split {
  readonly bytes: number;
  readonly parts: number;
  readonly heard: Set<number>;
}

/** The messages of one UDP connection that are in several parts, of which some have not come. */
class Splits {
  private readonly byFirstPart = new Map<number, Split>();
  /** The last that the receiver sent. */
  acks: Acks = {};

  hear(part: Part): void {
    const { seq, prevParts, nextParts } = part;
    if (prevParts + nextParts === 0 || seq <= (this.acks.prefix ?? -1)) return;
    const split = this.byFirstPart.get(seq - prevParts) ?? {
      bytes: sizeOfMessage(part),
      parts: prevParts + 1 + nextParts,
      heard: new Set(),
    };
    split.heard.add(seq);
    this.byFirstPart.set(seq - prevParts, split);
  }

  /** To acknowledge a part is to promise room for all of its message. */
  promisedBytes(): number {
    const { prefix = -1 } = this.acks;
    const isAcknowledged = acknowledges(this.acks);
    let sum = 0;
    for (const [first, { bytes, parts, heard }] of this.byFirstPart) {
      if (first + parts - 1 <= prefix) this.byFirstPart.delete(first);
      else if (heard.size < parts && [...heard].some(isAcknowledged)) sum += bytes;
    }
    return sum;
  }
}

/** What one host has taken on, connection by connection. */
class MemoryModel {
  totalBytes = 0;
  private readonly promised = new Map<string, number>();
  /** Over TCP, the length of the packet that a read ended in. */
  private readonly begun = new Map<string, number>();
  private readonly splits = new Map<string, Splits>();

  see(entry: Entry<Message, Note>): void {
    if (entry.type === 'note' && entry.note.type === 'parted') {
      const link = `${entry.note.link} ${entry.note.generation}`;
      this.splits.delete(link);
      this.promise(link, 0);
    } else if ('message' in entry && entry.message.type === 'datagram') {
      const { generation, parts, acks, notice } = entry.message;
      const link = `${entry.link} ${generation}`;
      const splits = this.splits.get(link) ?? new Splits();
      this.splits.set(link, splits);
      if (entry.type === 'heard') for (const part of parts) splits.hear(part);
      else if (!isObsolete(notice)) splits.acks = acks;
      this.promise(link, splits.promisedBytes());
    } else if (entry.type === 'read') {
      // To go on reading a packet is to promise room for all of it.
      this.promise(entry.link, this.begun.get(entry.link) ?? 0);
    } else if (entry.type === 'heard' && entry.message.type === 'begun') {
      this.begun.set(entry.link, entry.message.length);
    } else if (entry.type === 'heard' || entry.type === 'close') {
      this.begun.delete(entry.link);
      this.promise(entry.link, 0);
    }
  }

  private promise(link: string, bytes: number): void {
    this.totalBytes += bytes - (this.promised.get(link) ?? 0);
    if (bytes > 0) this.promised.set(link, bytes);
    else this.promised.delete(link);
  }
}

/** The messages that a receiver has taken on, and not yet got whole, fit its memory. */
export const memoryChecker: CheckerFactory = ({ members }, violate) => {
  const limits = new Map(members.map(({ name, settings }) => [name, settings.memory]));
  const models = new Map<string, MemoryModel>();
  return {
    see(entry) {
      const { host } = entry;
      if (entry.type === 'start') models.set(host, new MemoryModel());
      const model = models.get(host);
      if (!model) return;
      const before = model.totalBytes;
      model.see(entry);
      const [bytes, limit] = [model.totalBytes, limits.get(host) ?? Infinity];
      if (bytes > before && bytes > limit) {
        violate('memory-limit', `${host} has taken on ${bytes} bytes, with room for ${limit}`);
      }
    },
  };
};
