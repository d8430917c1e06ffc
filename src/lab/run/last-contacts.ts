import type { Closer, Entry } from '../../actors/journal.js';
import { quoted } from '../../actors/printable.js';
import type { Member } from '../../worlds/checker.js';

const SHOWN_BYTES = 80;
const FAULTS = ['drop', 'reset', 'delay', 'duplicate', 'merge', 'split', 'corrupt'] as const;
const ENDINGS = { self: '', peer: ', and then closed', reset: ', and then the link was reset' };

interface Contact {
  bytes?: Buffer;
  atMs: number;
  hasTried?: boolean;
  /** The first bytes that the bot has sent since it last read anything. */
  unanswered?: { readonly bytes: Buffer; readonly t: number } | undefined;
  closer?: Closer;
  /** How often the network did each thing to this host's packets. */
  readonly faults: Map<string, number>;
}

/** Without the padding of a message of fixed size. */
function endOf(bytes: Buffer): Buffer {
  const length = bytes.findLastIndex((byte) => byte !== 0) + 1 || bytes.length;
  return bytes.subarray(0, length).subarray(-SHOWN_BYTES);
}

/** Remembers what each bot last heard from its server, to say why one was lost. */
export class LastContacts {
  private readonly contacts = new Map<string, Contact>();

  constructor(members: readonly Member[]) {
    for (const { name } of members.filter(({ bot }) => bot !== undefined))
      this.contacts.set(name, { atMs: 0, faults: new Map() });
  }

  see(entry: Entry): void {
    const contact = this.contacts.get(entry.host);
    if (entry.type === 'mishap') {
      for (const kind of FAULTS.filter((each) => entry.mishap[each] !== undefined))
        this.count(contact ?? this.contacts.get(entry.peer), kind);
    } else if (entry.type === 'partition') {
      const { from, to } = entry.cut;
      for (const [name, each] of this.contacts) {
        if ([...from, ...(to ?? [])].includes(name) || (!to && from.includes('server')))
          this.count(each, 'partition');
      }
    } else if (contact && entry.type === 'read') {
      Object.assign(contact, {
        bytes: entry.bytes,
        atMs: entry.t,
        closer: undefined,
        unanswered: undefined,
      });
    } else if (contact && entry.type === 'close') {
      contact.closer = entry.by;
    } else if (contact && (entry.type === 'open' || entry.type === 'sent')) {
      contact.hasTried = true;
      if (entry.type === 'sent') contact.unanswered ??= entry;
    }
  }

  /** Whether it has reached the server, or written to it. */
  hasTried(bot: string): boolean {
    return this.contacts.get(bot)?.hasTried ?? false;
  }

  hasHeard(bot: string): boolean {
    return this.contacts.get(bot)?.bytes !== undefined;
  }

  /** What a bot sent before `beforeMs`, quoted, if it has heard nothing since. */
  unanswered(bot: string, beforeMs: number): string | undefined {
    const { bytes, t = Infinity } = this.contacts.get(bot)?.unanswered ?? {};
    return bytes && t < beforeMs ? quoted(bytes, SHOWN_BYTES) : undefined;
  }

  /** Adds to a bot's own words, as in `: the server last sent "102 MOVE" at 1.204 s, and then closed`. */
  explain(bot: string, verdict: string): string {
    const {
      bytes,
      hasTried,
      atMs = 0,
      closer = 'self',
      faults = [],
    } = this.contacts.get(bot) ?? {};
    if (!hasTried) return verdict;
    const last = bytes
      ? `last sent ${quoted(endOf(bytes), SHOWN_BYTES)} at ${(atMs / 1000).toFixed(3)} s`
      : 'had sent nothing';
    const quotesReply = verdict.includes('"');
    const added = [...faults].map(([kind, count]) => `${count} × ${kind}`).join(', ');
    return (
      verdict +
      (quotesReply ? '' : `: the server ${last}${ENDINGS[closer]}`) +
      (added && `; the network added ${added}`)
    );
  }

  private count(contact: Contact | undefined, kind: string): void {
    contact?.faults.set(kind, (contact.faults.get(kind) ?? 0) + 1);
  }
}
