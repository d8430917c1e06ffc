import { crc32 } from 'node:zlib';
import { insist, Mismatch, Skip, type Script } from '../../checking/script.js';
import { MAX_DATA_BYTES } from '../codec.js';
import {
  MAX_SENDS,
  NOTHING_YET,
  packetsBetween,
  reassemble,
  TIMEOUT_MS,
  unwrap,
  WINDOW_BYTES,
  wrap,
} from '../rules.js';
import type { Settings } from '../settings.js';
import { describe } from '../view/describe.js';
import { ack, check, inUpload, tryConnections, type TestClient } from './client.js';

const TRANSFER_MS = 90_000;
/** The spec lets bad luck end a transfer, and has it repeated then. */
const DOWNLOADS = 3;
const MAX_PHOTO_BYTES = 16_000_000;
/** Past one wrap of the sequence numbers. */
const UPLOAD_BYTES = 70_000;

/** Takes the photo, and holds each packet to the rules. Nothing, if the server resets. */
function* download(client: TestClient): Script<Buffer | undefined> {
  const parts: Buffer[] = [];
  let held = NOTHING_YET;
  while (held.received < MAX_PHOTO_BYTES) {
    const packet = yield* client.next(MAX_SENDS * TIMEOUT_MS);
    const { received } = held;
    if (packet?.type === 'fin' && packet.seq === wrap(received) && packet.ack === 0) {
      client.send({ type: 'fin', seq: 0, ack: packet.seq });
      return Buffer.concat(parts);
    }
    if (packet?.type === 'rst') return undefined;
    if (packet?.type === 'syn') continue;
    if (packet?.type !== 'data' || unwrap(packet.seq, received) >= received + WINDOW_BYTES) {
      const expected = `data in the window from ${wrap(received)}, or a FIN with that seq`;
      throw new Mismatch(expected, packet ? describe(packet) : 'silence');
    }
    const { reassembly, ready } = reassemble(held, packet.seq, packet.data);
    if (ready.length > 0 && received % MAX_DATA_BYTES !== 0) {
      throw new Mismatch('255 bytes in all but the last packet', 'more data after a short one');
    }
    parts.push(...ready);
    held = reassembly;
    client.send(ack(wrap(held.received)));
  }
  throw new Skip(`the photo is over ${MAX_PHOTO_BYTES} bytes long`);
}

function expectSound(photo: Buffer, { photo: given }: Settings): void {
  if (given) return insist(photo.equals(given.bytes), given.name, `${photo.length} other bytes`);
  const fault = faultIn(photo);
  if (fault) throw new Mismatch('a PNG file', `${photo.length} bytes with ${fault}`);
}

/** Each chunk of a PNG file has a CRC, so damage shows without knowing the picture. */
function faultIn(png: Buffer): string | undefined {
  if (png.toString('latin1', 1, 4) !== 'PNG') return 'no signature';
  for (let at = 8; at + 12 <= png.length;) {
    const chunk = png.subarray(at + 4, at + 8 + png.readUInt32BE(at));
    at += chunk.length + 8;
    if (at > png.length || crc32(chunk) !== png.readUInt32BE(at - 4)) {
      return `a damaged chunk before byte ${at}`;
    }
    if (chunk.toString('latin1', 0, 4) === 'IEND') return undefined;
  }
  return 'no IEND chunk';
}

/** Sends a window at a time until all is acknowledged. */
function* upload(client: TestClient, file: Buffer): Script {
  for (let acked = 0; acked < file.length;) {
    const end = Math.min(file.length, acked + WINDOW_BYTES);
    const say = (): void => {
      for (const at of packetsBetween(acked, end)) {
        const data = file.subarray(at, at + MAX_DATA_BYTES);
        client.send({ type: 'data', seq: wrap(at), ack: 0, data });
      }
    };
    const expected = `an ack above ${wrap(acked)}, up to ${wrap(end)}`;
    const answer = yield* client.ask(
      expected,
      say,
      ({ type, ack: number }) => type === 'ack' && unwrap(number, acked) > acked,
    );
    acked = unwrap(answer.ack, acked);
    if (acked > end) throw new Mismatch(expected, describe(answer));
  }
}

export const transferChecks = [
  check('download/whole', 'A photo arrives whole, then a FIN with its length', function* (context) {
    const photo = yield* tryConnections(context, 'download', DOWNLOADS, download);
    insist(photo, 'a whole photo', `an RST on ${DOWNLOADS} connections`);
    expectSound(photo, context.settings);
  }),
  inUpload('upload/wrap', 'Sequence numbers wrap at 16 bits, and acks with them', (client) => {
    const { settings, random } = client.context;
    return upload(client, settings.firmware?.bytes ?? random.bytes(UPLOAD_BYTES));
  }),
].map((each) => ({ ...each, alone: false, heavy: true, timeoutMs: TRANSFER_MS }));
