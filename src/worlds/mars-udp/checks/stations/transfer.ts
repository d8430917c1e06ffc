// The probe's side of a whole transfer. It puts up with all that still brings the file across.
import { insist, Mismatch, Skip, type Script } from '../../../checking/script.js';
import { terrainPng } from '../../../engines/photos/terrain.js';
import { MAX_DATA_BYTES, type Body, type Packet } from '../../codec.js';
import {
  MAX_SENDS,
  NOTHING_YET,
  packetsBetween,
  reassemble,
  TIMEOUT_MS,
  unwrap,
  WINDOW_BYTES,
  wrap,
} from '../../rules.js';
import { describe } from '../../view/describe.js';
import { ack } from '../client.js';
import { isData, isFin, type TestProbe } from './probe.js';

const PHOTO_BYTES = 5000;
/** A larger one would not cross in the time that a check has. */
const MAX_FIRMWARE_BYTES = 1_000_000;
const GIVE_UP_MS = MAX_SENDS * TIMEOUT_MS;

/** A picture of just this size. Readers of PNG pass over what follows its end. */
export function photoOf({ context }: TestProbe, bytes = PHOTO_BYTES): Buffer {
  return Buffer.concat([terrainPng(context.random, 0.9 * bytes - 500)], bytes);
}

export function packetOf(photo: Buffer, offset: number): Body {
  const data = photo.subarray(offset, offset + MAX_DATA_BYTES);
  return { type: 'data', seq: wrap(offset), ack: 0, data };
}

/** Sends the photo from `acked` on, until all of it is acknowledged. */
export function* sendData(probe: TestProbe, photo: Buffer, acked = 0): Script {
  let sent = acked;
  let last: Packet | undefined;
  const isProgress = (packet: Packet): boolean => {
    if (packet.type === 'syn') return false;
    const offset = unwrap((last = packet).ack, acked);
    if (packet.type === 'rst') return false;
    insist(packet.type === 'ack' && offset <= sent, `an ack up to ${wrap(sent)}`, describe(packet));
    return offset > acked;
  };
  for (let sends = 1; acked < photo.length;) {
    const from = sends === 1 ? sent : acked;
    sent = Math.min(photo.length, acked + WINDOW_BYTES);
    for (const offset of packetsBetween(from, sent)) probe.send(packetOf(photo, offset));
    const answer = yield* probe.next(isProgress, TIMEOUT_MS);
    [acked, sends] = answer ? [unwrap(answer.ack, acked), 1] : [acked, sends + 1];
    if (answer) last = undefined;
    const got = last ? describe(last) : probe.silence(GIVE_UP_MS);
    insist(sends <= MAX_SENDS, `an ack above ${wrap(acked)}`, got);
  }
}

/** Ends a download, and gives the client's FIN. */
export function* sendFin(probe: TestProbe, photo: Buffer): Script<Packet> {
  for (let sends = 0; sends < MAX_SENDS; sends++) {
    probe.send({ type: 'fin', seq: wrap(photo.length), ack: 0 });
    const fin = yield* probe.next(isFin, TIMEOUT_MS);
    if (fin) return fin;
  }
  throw new Mismatch('a FIN in answer to the probe’s', probe.silence(GIVE_UP_MS));
}

/** An upload, as far as it has come. */
export class Upload {
  private reassembly = NOTHING_YET;
  private readonly parts: Buffer[] = [];

  constructor(private readonly probe: TestProbe) {}

  get received(): number {
    return this.reassembly.received;
  }

  take(packet: Packet): void {
    if (packet.type !== 'data') return;
    const { reassembly, ready } = reassemble(this.reassembly, packet.seq, packet.data);
    const isShort = ready.length > 0 && this.received % MAX_DATA_BYTES !== 0;
    insist(!isShort, '255 bytes in all but the last packet', 'more data after a shorter one');
    this.parts.push(...ready);
    this.reassembly = reassembly;
    if (this.received > MAX_FIRMWARE_BYTES)
      throw new Skip(`it needs firmware of at most ${MAX_FIRMWARE_BYTES} bytes`);
  }

  acknowledge(): void {
    this.probe.send(ack(wrap(this.received)));
  }

  /** Acknowledges each packet, and gives the client's first FIN, unanswered. */
  *untilFin(): Script<Packet> {
    const { probe } = this;
    let [before, endMs] = [this.received, probe.nowMs + 2 * GIVE_UP_MS];
    for (let last; ;) {
      const packet = yield* probe.next((each) => isData(each) || isFin(each), endMs - probe.nowMs);
      if (!packet) {
        const got = last && !probe.context.exit ? describe(last) : probe.silence(2 * GIVE_UP_MS);
        throw new Mismatch(`data with seq ${wrap(this.received)}, or a FIN`, got);
      }
      if (packet.type === 'fin') return packet;
      this.take((last = packet));
      this.acknowledge();
      if (this.received > before) [before, endMs] = [this.received, probe.nowMs + 2 * GIVE_UP_MS];
    }
  }

  /** Takes the rest, answers the FIN, and holds the file to the `firmware` setting. */
  *finish(): Script {
    const fin = yield* this.untilFin();
    const length = wrap(this.received);
    insist(fin.seq === length && fin.ack === 0, `FIN seq ${length} ack 0`, describe(fin));
    this.probe.send({ type: 'fin', seq: 0, ack: length });
    const { firmware } = this.probe.context.settings;
    const file = Buffer.concat(this.parts);
    if (firmware) insist(file.equals(firmware.bytes), firmware.name, `${file.length} other bytes`);
  }
}

/** Whichever transfer the client has asked for, from the SYN that has been sent to the FINs. */
export function* transfer(probe: TestProbe, photo = photoOf(probe)): Script {
  if (probe.command === 'upload') return yield* new Upload(probe).finish();
  yield* sendData(probe, photo);
  yield* sendFin(probe, photo);
}

/** Takes either transfer past its first packet. */
export function* begin(probe: TestProbe): Script {
  probe.answerSyn();
  if (probe.command === 'upload') yield* probe.expect('data', isData);
  else yield* sendData(probe, photoOf(probe).subarray(0, MAX_DATA_BYTES));
}
