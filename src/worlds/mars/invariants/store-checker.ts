import type { Entry } from '../../../actors/journal.js';
import type { Violate } from '../../checker.js';
import { PART_BYTES } from './log-checker.js';
import type { Content, SessionModel } from './model.js';
import type { Saw } from './sometimes.js';

/** What `storeLimit` counts for a file besides its bytes. */
const FILE_BYTES = 4096;
/** The simulated disk. */
const DISK_BYTES = 2 ** 30;
/** No line of the log has more than this besides its text, and no escape is longer than four. */
const LINE_BYTES = 256;

/** The most room that storing it can take. */
function roomFor(content: Content | undefined): number {
  if (content?.kind === 'photo') return content.length + FILE_BYTES;
  if (content?.kind !== 'info') return 0;
  return 4 * content.length + LINE_BYTES * (1 + Math.floor(content.length / PART_BYTES));
}

const roomForAll = (contents: readonly (Content | undefined)[]): number =>
  contents.reduce((sum, each) => sum + roomFor(each), 0);

const unanswered = ({ due, content }: SessionModel): (Content | undefined)[] => [
  ...due.map((reply) => reply.content),
  content,
];

/** Judges the satellite's folder, which outlives its crashes, and knows how full it can be. */
export class StoreChecker {
  /** Whether the journal shows the folder. It does not for a program that runs outside the lab. */
  isInSight = false;
  /** The satellite keeps to the page's shares. That of the first release had none. */
  hasShares = false;
  private readonly photoBytesOf = new WeakMap<SessionModel, number>();
  private readonly sessions = new Map<SessionModel, Violate>();
  private readonly names = new Set<string>();
  private readonly stored = new WeakSet<Content>();
  private readonly acceptedBytes = new WeakMap<SessionModel, number>();
  private hasRestarted = false;
  private photoBytes = 0;
  /** The room that has been taken for good, at least and at most. */
  private used = { least: 0, most: 0 };

  constructor(
    private readonly limitBytes: number,
    private readonly violate: Violate,
    private readonly saw: Saw,
  ) {}

  /** The store may be full, or by the page's shares it may be so for this robot. */
  mayRefuse(model: SessionModel): boolean {
    const { limitBytes } = this;
    const most = this.used.most + roomForAll([...this.sessions.keys()].flatMap(unanswered));
    const own = (this.acceptedBytes.get(model) ?? 0) + roomForAll(unanswered(model));
    return most > Math.min(0.9 * limitBytes, DISK_BYTES) || own > limitBytes / 2;
  }

  opened(model: SessionModel, violate: Violate): void {
    this.sessions.set(model, violate);
  }

  closed(model: SessionModel): void {
    this.sessions.delete(model);
    for (const content of unanswered(model)) {
      if (content?.kind === 'info') this.used.most += roomFor(content);
    }
    if (model.content?.kind === 'photo') this.saw('a photo is cut off');
  }

  stopped(): void {
    // The photos are still there. A crash may have taken the log, which else counts as a file.
    const underWay = [...this.sessions.keys()].flatMap(unanswered);
    const most = this.used.most + FILE_BYTES + roomForAll(underWay);
    this.used = { least: this.photoBytes, most };
    this.sessions.clear();
    this.hasRestarted = true;
  }

  file({ name, size, bytes }: Extract<Entry, { type: 'file' }>): void {
    if (this.names.has(name) || !/^foto\d{3,}\.png$/.test(name))
      this.violate('stored-whole', `${name} is no fresh name for a photo`);
    this.names.add(name);
    this.photoBytes += size + FILE_BYTES;
    this.take(size + FILE_BYTES);
    const waiting = [...this.sessions].flatMap(([{ due }, violate]) =>
      due.flatMap(({ reply, content }) =>
        reply === 'ok' && content?.kind === 'photo' && !this.stored.has(content)
          ? [{ photo: content, violate }]
          : [],
      ),
    );
    const same = waiting.find(({ photo }) => bytes?.equals(photo.bytes) ?? size === photo.length);
    const sender = same ?? waiting[0];
    if (!sender) return this.violate('no-other-file', `${name} was stored, with no sound photo`);
    if (!same) sender.violate('stored-whole', `sent a photo that is not ${name}`);
    this.stored.add(sender.photo);
    if (this.hasRestarted) this.saw('a photo is stored after a restart');
  }

  take(bytes: number): void {
    this.used.least += bytes;
    if (this.used.least > this.limitBytes)
      this.violate('store-limit', `${this.used.least} bytes were stored, over the storeLimit`);
  }

  /** The satellite has said 202 to this. */
  accepted(model: SessionModel, content: Content, violate: Violate): void {
    this.acceptedBytes.set(model, (this.acceptedBytes.get(model) ?? 0) + roomFor(content));
    this.used.most += roomFor(content);
    if (content.kind !== 'photo') return;
    this.saw('a photo is stored');
    this.checkShare(model, content, violate);
    if (this.isInSight && !this.stored.has(content))
      violate('stored-whole', 'got 202 for a photo that has no file');
  }

  private checkShare(model: SessionModel, photo: Content, violate: Violate): void {
    const before = this.photoBytesOf.get(model) ?? 0;
    const after = before + photo.length + FILE_BYTES;
    this.photoBytesOf.set(model, after);
    if (this.hasShares && before > this.limitBytes / 10 && after > this.limitBytes / 2)
      violate('fair-share', `stored ${after} bytes in several photos, over half the storeLimit`);
  }
}
