import { insist, Skip, type Script } from '../../../checking/script.js';
import { MAX_DATA_BYTES, type Packet } from '../../codec.js';
import { packetsBetween, WINDOW_BYTES } from '../../rules.js';
import { describe } from '../../view/describe.js';
import {
  ANSWER_MS,
  checksOf,
  ID,
  isSyn,
  OTHER_ID,
  type StationCheck,
  type TestProbe,
} from './probe.js';
import { packetOf, photoOf, sendData, sendFin, transfer } from './transfer.js';

const ACKS = 'download/acks';
const GAP = 'download/gap';
const FIRST_WINDOW = packetsBetween(0, WINDOW_BYTES);

const check = checksOf('download');

/** Sends these packets together, by their places in the photo, and hears that `due` packets are in. */
function* deliver(probe: TestProbe, photo: Buffer, places: readonly number[], due: number): Script {
  const number = due * MAX_DATA_BYTES;
  const expected = `ack ${number} after the packets with seq ${places.map((place) => place * MAX_DATA_BYTES).join(', ')}`;
  for (const place of places) probe.send(packetOf(photo, place * MAX_DATA_BYTES));
  yield* probe.expect(expected, (packet: Packet) => {
    insist(packet.ack <= number, expected, describe(packet));
    return packet.type === 'ack' && packet.ack === number;
  });
}

/** Opens the download, and gives its photo. */
function open(probe: TestProbe): Buffer {
  probe.answerSyn();
  return photoOf(probe);
}

export const downloadChecks: StationCheck[] = [
  check(ACKS, 'Every packet is answered with the number of the next byte', function* (probe) {
    const photo = open(probe);
    for (const offset of FIRST_WINDOW) probe.send(packetOf(photo, offset));
    const acks = new Set<number>();
    yield* probe.next(
      ({ type, ack }) => type === 'ack' && acks.add(ack).has(WINDOW_BYTES),
      ANSWER_MS,
    );
    insist(
      FIRST_WINDOW.every((offset) => acks.has(offset + MAX_DATA_BYTES)),
      'an ack for each of eight packets',
      acks.size > 0 ? `only ack ${[...acks].join(', ')}` : probe.silence(ANSWER_MS),
    );
  }),
  check(
    GAP,
    'A packet after a gap is answered with the ack before the gap',
    function* (probe) {
      const photo = open(probe);
      yield* deliver(probe, photo, [0], 1);
      yield* deliver(probe, photo, [2], 1);
    },
    ACKS,
  ),
  check(
    'download/out-of-order',
    'Early packets are kept, and used once the gap is filled',
    function* (probe) {
      yield* deliver(probe, open(probe), [7, 6, 5, 4, 3, 2, 1, 0], 8);
    },
    ACKS,
    GAP,
  ),
  check(
    'download/duplicate',
    'A repeated packet is answered, not added',
    function* (probe) {
      const photo = open(probe);
      yield* deliver(probe, photo, [0, 1], 2);
      yield* deliver(probe, photo, [0], 2);
      yield* deliver(probe, photo, [2], 3);
    },
    ACKS,
    GAP,
  ),
  check(
    'download/early-data',
    'Data may come before the SYN, or its SYN be lost',
    function* (probe) {
      const photo = photoOf(probe);
      probe.twist = 'after data with no SYN';
      probe.id = OTHER_ID;
      for (const offset of FIRST_WINDOW) probe.send(packetOf(photo, offset), ID);
      yield* probe.expect('the SYN again', isSyn);
      // To the client the id was unknown, so it may have reset that connection.
      if (probe.resetIds.has(ID)) probe.answerSyn();
      else probe.answerSyn((probe.id = ID));
      yield* transfer(probe, photo);
    },
    'syn/repeat',
  ),
  check(
    'download/full-last-packet',
    'Only the FIN ends a photo: its last packet may be full',
    (probe) => {
      probe.answerSyn();
      return transfer(probe, photoOf(probe, 2 * WINDOW_BYTES));
    },
  ),
  check(
    'download/fin',
    'The FIN is answered with a FIN that acknowledges the length',
    function* (probe) {
      const photo = open(probe);
      yield* sendData(probe, photo);
      const fin = yield* sendFin(probe, photo);
      insist(
        fin.seq === 0 && fin.ack === photo.length,
        `FIN seq 0 ack ${photo.length}`,
        describe(fin),
      );
    },
  ),
  check(
    'download/file',
    'The photo is stored as it was sent, whatever the order of its packets',
    function* (probe) {
      const { context } = probe;
      const photo = open(probe);
      probe.link = ({ seq }) => (seq % (2 * MAX_DATA_BYTES) === 0 ? [10, 20] : [0, 0]);
      yield* sendData(probe, photo);
      probe.link = () => [0];
      yield* sendFin(probe, photo);
      yield* context.expectExit('both sides have sent a FIN');
      const { files } = context;
      const names = files?.names() ?? [];
      if (names.length === 0)
        throw new Skip('no file was seen; the lab sees only those of a Node program');
      insist(
        names.some((name) => files?.read(name)?.equals(photo)),
        `a file with the photo’s ${photo.length} bytes`,
        names.map((name) => `${name} with ${files?.sizeOf(name)} other bytes`).join(', '),
      );
    },
    GAP,
    'download/duplicate',
    'transfer/ends',
  ),
];
