import type { BinaryFile } from '../../settings.js';
import { packet } from '../codec/index.js';
import { FILE, fingerprintOf } from '../notes.js';
import { filePackets, MAX_TEXT_BYTES, QUIET_MS, textPackets } from '../rules.js';
import { Inbox } from './inbox.js';
import type { LinkState } from './line.js';
import { MAX_JOBS, Outbox, type Job } from './outbox.js';

const TOO_MANY = `${MAX_JOBS} are still waiting to be sent`;

/** What one connection carries. A method that returns a string has refused, for that reason. */
export class Transfers {
  readonly inbox: Inbox;
  readonly texts: Outbox;
  readonly files: Outbox;
  private onSent: (() => void) | undefined;

  constructor(
    private readonly line: LinkState,
    theirSyn: number,
  ) {
    const { host, peer } = line;
    this.inbox = new Inbox(line, theirSyn);
    this.texts = new Outbox(host, `texts to ${peer}`, (each) => line.send(each));
    this.files = new Outbox(host, `files to ${peer}`, (each) => line.send(each), QUIET_MS);
  }

  get isSending(): boolean {
    return this.texts.backlog + this.files.backlog > 0;
  }

  say(text: string): string | undefined {
    const { line } = this;
    const bytes = Buffer.from(text);
    if (bytes.length > MAX_TEXT_BYTES) return `a text is at most ${MAX_TEXT_BYTES} bytes long`;
    const packets: Job['packets'] = () =>
      textPackets(bytes, line.fragmentSize, () => line.nextSequence());
    return this.post(this.texts, packets, { text });
  }

  sendFile({ name, bytes }: BinaryFile): string | undefined {
    const packets: Job['packets'] = () => filePackets(name, bytes, this.line.fragmentSize);
    return this.post(this.files, packets, { text: `${name}: ${fingerprintOf(bytes)}`, room: FILE });
  }

  setFragmentSize(size: number): string | undefined {
    const { line } = this;
    line.fragmentSize = size;
    return this.post(this.texts, () =>
      [packet('fragmentSize', line.nextSequence(), 0, Buffer.from(String(size)))].values(),
    );
  }

  whenSent(then: () => void): void {
    if (this.isSending) this.onSent = then;
    else then();
  }

  stop(): void {
    this.texts.stop();
    this.files.stop();
    this.inbox.discard();
  }

  private post(
    outbox: Outbox,
    packets: Job['packets'],
    said?: { text: string; room?: string },
  ): string | undefined {
    if (outbox.backlog >= MAX_JOBS) return TOO_MANY;
    const { line } = this;
    const { peer } = line;
    if (said) line.tell({ type: 'said', peers: [peer], ...said });
    const done = (): void => {
      if (said) line.tell({ type: 'confirmed', peer, ...(said.room && { room: said.room }) });
      if (!this.isSending) this.onSent?.();
    };
    outbox.add({ packets, done });
    return undefined;
  }
}
