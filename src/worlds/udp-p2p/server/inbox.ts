import { ByteQueue } from '../../../actors/framing.js';
import { Receiver } from '../../engines/stop-and-wait/receiver.js';
import {
  answer,
  parseFileHeader,
  parseFragmentSize,
  SEQUENCE_SPACE,
  type Packet,
} from '../codec/index.js';
import { FILE } from '../notes.js';
import { MAX_TEXT_BYTES, QUIET_MS } from '../rules.js';
import { Download } from './download.js';
import type { LinkState } from './line.js';

/** Puts together what arrives in one connection. What it refuses, it does not acknowledge. */
export class Inbox {
  private readonly receiver = new Receiver(SEQUENCE_SPACE);
  private readonly text = new ByteQueue();
  private download: Download | undefined;
  private quietUntilMs = 0;
  private isFirst = true;

  constructor(
    private readonly line: LinkState,
    theirSyn: number,
  ) {
    // What is numbered before the SYN belongs to an earlier connection.
    this.receiver.admit(theirSyn);
  }

  get isReceiving(): boolean {
    return this.text.held.length > 0 || this.download?.isWhole === false;
  }

  takeText({ type, sequence, data }: Packet): void {
    const { line, text } = this;
    if (this.admit(sequence)) {
      if (text.held.length + data.length > MAX_TEXT_BYTES) {
        return line.refuse(`a text is at most ${MAX_TEXT_BYTES} bytes long`);
      }
      text.push(data);
      if (type === 'lastText') this.tell(text.take(Infinity).toString());
    }
    line.send(answer('ack', sequence));
  }

  takeFragmentSize({ sequence, data }: Packet): void {
    const { line } = this;
    const size = parseFragmentSize(data.toString('latin1'));
    if (!size) return line.refuse('SFS carries a size that fits a datagram, in decimal digits');
    if (this.admit(sequence)) {
      line.fragmentSize = size;
      line.tell({ type: 'notice', text: `${line.peer} set fragments to ${size} bytes` });
    }
    line.send(answer('ack', sequence));
  }

  takeFileHeader({ data }: Packet): void {
    const { line, download } = this;
    const header = parseFileHeader(data);
    if (!header) return line.refuse('a file begins with "fragments:name"');
    const isSame =
      download?.header.name === header.name && download.header.fragments === header.fragments;
    // A late copy, or else the same file once more, whose header will then come again.
    if (isSame && download.isWhole && line.host.clock.now() < this.quietUntilMs) return;
    if (!isSame || download.isWhole) {
      download?.discard();
      this.download = new Download(line.host.files, header);
    }
    line.send(answer('fileAck', 0));
  }

  takeFile(fragment: Packet): void {
    const { line, download } = this;
    if (!download) return;
    if (!download.isWhole && fragment.sequence === download.count + 1) {
      this.append(download, fragment);
    }
    if (fragment.sequence <= download.count) line.send(answer('fileAck', fragment.sequence));
  }

  discard(): void {
    this.download?.discard();
  }

  private admit(sequence: number): boolean {
    // A peer may also count from the start, whatever its SYN said.
    if (this.isFirst && sequence <= 1) this.receiver.reset();
    this.isFirst = false;
    return this.receiver.admit(sequence);
  }

  private append(download: Download, fragment: Packet): void {
    const { line } = this;
    const { maxFileSize } = line.settings;
    if ((fragment.type === 'lastFile') !== (fragment.sequence === download.header.fragments)) {
      return line.refuse('LFG marks the last of the fragments that the header counted');
    }
    if (download.size + fragment.data.length > maxFileSize) {
      return line.refuse(`a file is at most ${maxFileSize} bytes long`);
    }
    try {
      const fingerprint = download.append(fragment);
      if (!fingerprint) return;
      this.quietUntilMs = line.host.clock.now() + QUIET_MS;
      this.tell(`${download.header.name}: ${fingerprint}`, FILE);
    } catch (error) {
      line.host.log(`cannot store ${download.header.name}: ${String(error)}`);
      line.refuse();
    }
  }

  private tell(text: string, room?: string): void {
    const { peer } = this.line;
    this.line.tell({ type: 'told', from: peer, peer, text, ...(room && { room }) });
  }
}
