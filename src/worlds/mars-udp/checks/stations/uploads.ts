import { insist, Skip, type Script } from '../../../checking/script.js';
import { MAX_DATA_BYTES, type Packet } from '../../codec.js';
import { TIMEOUT_MS, unwrap, WINDOW_BYTES, wrap } from '../../rules.js';
import { describe } from '../../view/describe.js';
import { ack } from '../client.js';
import { ANSWER_MS, checksOf, isData, isFin, type StationCheck, type TestProbe } from './probe.js';
import { Upload } from './transfer.js';

const WINDOW = 'upload/window';
const TIMEOUT = 'upload/timeout';
const SLIDES = 'upload/slides';
/** The packets of one burst follow one another more closely than this. */
const QUIET_MS = TIMEOUT_MS / 5;
/** Well before a time-out would bring the packet anyway. */
const AT_ONCE_MS = TIMEOUT_MS / 2;
/** A busy machine may hold a client up, so a fault in its timing must show this often. */
const TRIES = 3;

const check = checksOf('upload');
const isFirst = (packet: Packet): boolean => isData(packet) && packet.seq === 0;
const isDataOrFin = (packet: Packet): boolean => isData(packet) || isFin(packet);
const seqsOf = (packets: readonly Packet[]): string =>
  packets.length > 0 ? `seq ${packets.map(({ seq }) => seq).join(', ')}` : 'nothing';

/** The packets that the client sends next, with no pause between them. */
function* burst(probe: TestProbe): Script<Packet[]> {
  const packets = [yield* probe.expect('data or a FIN', isDataOrFin)];
  for (let packet; packets.length < 100 && (packet = yield* probe.next(isDataOrFin, QUIET_MS));)
    packets.push(packet);
  return packets;
}

/** Takes all that comes in a few time-outs, with `acked` bytes acknowledged. It must be a window, and no more. */
function* expectWindow(probe: TestProbe, upload: Upload, acked: number): Script {
  const end = acked + WINDOW_BYTES;
  const first = yield* probe.expect('data or a FIN', isDataOrFin);
  for (const packet of [first, ...(yield* probe.gather(isData, 2.5 * TIMEOUT_MS))]) {
    const isInside = packet.type !== 'data' || packet.seq + packet.data.length <= end;
    insist(isInside, `no byte past ${end}, with ${acked} acknowledged`, describe(packet));
    upload.take(packet);
  }
  const { received } = upload;
  if (received === end) return;
  yield* upload.untilFin();
  insist(upload.received === received, `all bytes up to ${end}`, `only those up to ${received}`);
  throw new Skip(`it needs firmware of at least ${end} bytes`);
}

function* open(probe: TestProbe): Script<Upload> {
  const upload = new Upload(probe);
  probe.answerSyn();
  yield* expectWindow(probe, upload, 0);
  return upload;
}

/** Sends these acks just after a time-out, and gives what they bring at once. */
function* provoke(probe: TestProbe, ...numbers: number[]): Script<Packet[]> {
  yield* burst(probe);
  for (const number of numbers) probe.send(ack(number));
  return yield* probe.gather(isDataOrFin, AT_ONCE_MS);
}

export const uploadChecks: StationCheck[] = [
  check(WINDOW, 'A client keeps 2040 bytes unacknowledged, and no more', function* (probe) {
    const upload = yield* open(probe);
    for (const acked of [3 * MAX_DATA_BYTES, 11 * MAX_DATA_BYTES]) {
      probe.send(ack(acked));
      yield* expectWindow(probe, upload, acked);
    }
  }),
  check(
    SLIDES,
    'An ack brings the packets that it makes room for, and no others',
    function* (probe) {
      yield* open(probe);
      let answer: Packet[] = [];
      for (let n = 1; n <= TRIES; n++) {
        answer = yield* provoke(probe, n * MAX_DATA_BYTES);
        const isNew = ({ seq }: Packet): boolean => seq >= WINDOW_BYTES + (n - 1) * MAX_DATA_BYTES;
        if (answer.length > 0 && answer.every(isNew)) return;
      }
      const end = WINDOW_BYTES + (TRIES - 1) * MAX_DATA_BYTES;
      const hasMore = (yield* probe.gather(isData, ANSWER_MS / 4)).some(
        ({ seq }) => seq >= WINDOW_BYTES,
      );
      if (!hasMore) throw new Skip(`it needs firmware of over ${WINDOW_BYTES} bytes`);
      insist(false, `at once the packet with seq ${end}, alone`, seqsOf(answer));
    },
  ),
  check(TIMEOUT, 'After 100 ms without progress the whole window is sent again', function* (probe) {
    probe.answerSyn();
    const sent = new Set((yield* burst(probe)).map(({ seq }) => seq));
    yield* probe.expectRepeats('the first packet', isFirst);
    const resent = new Set((yield* probe.gather(isData, 2.5 * TIMEOUT_MS)).map(({ seq }) => seq));
    const missing = [...sent].filter((seq) => !resent.has(seq));
    insist(missing.length === 0, 'the whole window again', `none with seq ${missing.join(', ')}`);
  }),
  check(
    'upload/limit',
    'After 20 sends of one packet a client ends with an error',
    function* (probe) {
      probe.answerSyn();
      yield* probe.expect('data with seq 0', isFirst);
      const startMs = probe.nowMs;
      yield* probe.expectLimit('the first packet', isFirst);
      yield* probe.expectFailure('nothing is acknowledged', startMs);
    },
    TIMEOUT,
  ),
  check(
    'upload/triple-ack',
    'Three equal acks bring that packet at once',
    function* (probe) {
      yield* open(probe);
      let answer: Packet[] = [];
      for (let n = 1; n <= TRIES; n++) {
        const acked = n * MAX_DATA_BYTES;
        yield* provoke(probe, acked);
        // The first ack may or may not count among the three.
        answer = yield* provoke(probe, acked, acked, acked);
        const seqs = new Set(answer.map(({ seq }) => seq));
        if (seqs.has(acked) && seqs.size < WINDOW_BYTES / MAX_DATA_BYTES) return;
      }
      insist(
        false,
        `at once the packet with seq ${TRIES * MAX_DATA_BYTES}, and not the whole window`,
        seqsOf(answer),
      );
    },
    TIMEOUT,
  ),
  check(
    'upload/stale-ack',
    'An overtaken ack moves nothing back, if it gets no RST',
    function* (probe) {
      yield* open(probe);
      const acked = 4 * MAX_DATA_BYTES;
      for (const number of [acked, acked - MAX_DATA_BYTES]) probe.send(ack(number));
      // It is behind the window, for which the spec has an RST.
      const crossing = yield* probe.gather(() => true, 2 * TIMEOUT_MS);
      if (crossing.some(({ type }) => type === 'rst')) return;
      const old = (yield* burst(probe)).find(({ seq }) => seq < acked);
      insist(!old, 'nothing that has been acknowledged', old ? describe(old) : '');
    },
    TIMEOUT,
  ),
  check(
    'upload/lost-acks',
    'One ack stands for all before it, and the FIN waits for the last',
    function* (probe) {
      const upload = new Upload(probe);
      probe.answerSyn();
      for (let acked = 0, idle = 0; ; acked = upload.received) {
        const packets = yield* burst(probe);
        for (const packet of packets) upload.take(packet);
        const fin = packets.find(isFin);
        if (fin)
          return insist(
            unwrap(fin.seq, acked) === acked,
            `no FIN but with seq ${wrap(acked)}, the last ack`,
            describe(fin),
          );
        idle = upload.received > acked ? 0 : idle + 1;
        insist(idle <= TRIES, `data with seq ${wrap(acked)}, or a FIN`, seqsOf(packets));
        upload.acknowledge();
      }
    },
  ),
  check(
    'upload/fin-lost',
    'A FIN that has no answer is sent again every 100 ms',
    function* (probe) {
      probe.answerSyn();
      yield* new Upload(probe).untilFin();
      yield* probe.expectRepeats('the FIN', isFin);
    },
  ),
  check(
    'upload/fin-unanswered',
    'After 20 FINs in vain a client ends',
    function* (probe) {
      probe.answerSyn();
      yield* new Upload(probe).untilFin();
      yield* probe.expectLimit('the FIN', isFin);
      // Every byte was acknowledged, so it may call that a success or a failure.
      yield* probe.expectEnd('its FIN has no answer');
    },
    'upload/fin-lost',
  ),
];
