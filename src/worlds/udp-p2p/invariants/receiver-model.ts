import type { Answers } from '../../engines/stop-and-wait/invariants/answers.js';
import { describeFile, FILE } from './folder-checker.js';
import type { Link } from './link.js';
import { SOMETIMES } from './sometimes.js';
import { FLAG, has, headerIn, isLater, sizeIn, type Header, type Packet } from './wire.js';

const MAX_TEXT_BYTES = 65_536;
/** For this long after a file, its header may be a late copy. */
const QUIET_MS = 1000;

interface File extends Header {
  readonly parts: Buffer[];
  size: number;
  wholeMs?: number;
}

/** What a node must make of the data in one connection. */
export class ReceiverModel {
  private last: number | undefined;
  private text = Buffer.alloc(0);
  private file: File | undefined;

  constructor(
    private readonly link: Link,
    private readonly answers: Answers<Packet>,
    /** What is numbered before the peer's SYN belongs to an earlier connection. */
    private readonly syn: number,
    private readonly onSize: (size: number) => void,
  ) {}

  get isInFile(): boolean {
    return this.file !== undefined && this.file.wholeMs === undefined;
  }

  read(packet: Packet): void {
    if (packet.kind === 'header') this.readHeader(packet);
    else if (packet.kind === 'fragment') this.readFragment(packet);
    else this.readText(packet);
  }

  private readText(packet: Packet): void {
    const { end, peer } = this.link;
    const { kind, sequence, data } = packet;
    const size = sizeIn(packet);
    if (kind === 'size' && !size) return this.refuse(packet);
    const countsFromStart = this.last === undefined && sequence <= 1;
    if (!countsFromStart && !isLater(sequence, this.last ?? this.syn)) return this.copy(packet);
    if (kind === 'text' && this.text.length + data.length > MAX_TEXT_BYTES) {
      return this.refuse(packet);
    }
    this.last = sequence;
    this.acknowledge(packet);
    if (kind === 'size' && size) return this.onSize(size);
    this.text = Buffer.concat([this.text, data]);
    if (!has(packet, FLAG.LFG)) return end.saw(SOMETIMES.fragmented);
    end.take(peer, String(this.text));
    this.text = Buffer.alloc(0);
  }

  private readHeader(packet: Packet): void {
    const { file } = this;
    const { agenda } = this.link.end;
    const header = headerIn(packet);
    if (!header) return this.refuse(packet);
    const isSame = file?.name === header.name && file.fragments === header.fragments;
    const begin = (): void => void (this.file = { ...header, parts: [], size: 0 });
    const name = `ACK 0 to ${this.link.peer}`;
    const isQuiet = agenda.nowMs <= (file?.wholeMs ?? -Infinity) + QUIET_MS + agenda.slackMs;
    if (isSame && isQuiet) return this.answers.expect(name, false, begin);
    this.answers.expect(name, true);
    if (!isSame || !this.isInFile) begin();
  }

  private readFragment(packet: Packet): void {
    const { file } = this;
    const { end, peer, settings, folder } = this.link;
    const { sequence, data } = packet;
    if (file && sequence <= file.parts.length) return this.copy(packet);
    if (!file || !this.isInFile || sequence > file.parts.length + 1) return;
    const isLast = sequence === file.fragments;
    if (has(packet, FLAG.LFG) !== isLast || file.size + data.length > settings.maxFileSize) {
      return this.refuse(packet);
    }
    this.acknowledge(packet);
    file.parts.push(data);
    file.size += data.length;
    if (!isLast) return;
    const bytes = Buffer.concat(file.parts);
    file.wholeMs = end.agenda.nowMs;
    end.saw(SOMETIMES.file);
    end.take(peer, describeFile(file.name, bytes), FILE);
    folder.expect(file.name, bytes);
  }

  private copy(packet: Packet): void {
    this.link.end.saw(SOMETIMES.copy);
    this.acknowledge(packet);
  }

  private acknowledge(packet: Packet, isOwed = true): void {
    const { end, peer } = this.link;
    this.answers.expect(`ACK ${packet.sequence} to ${peer}`, isOwed, (answer) => {
      if (!end.isOurs || has(answer, FLAG.FTR) === has(packet, FLAG.FTR)) return;
      end.violate('answers', `mixed up text and file in its ACK ${packet.sequence}`);
    });
  }

  /** The spec has no refusal and no limits, so another's program may do as it likes. */
  private refuse(packet: Packet): void {
    const { end, peer } = this.link;
    end.saw(SOMETIMES.refused);
    if (end.isOurs) this.answers.expect(`FIN to ${peer}`, true);
    else this.acknowledge(packet, false);
  }
}
