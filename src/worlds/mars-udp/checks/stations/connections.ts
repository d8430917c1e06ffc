// What holds for a download and for an upload alike.
import { insist, Mismatch, Skip, type Script } from '../../../checking/script.js';
import { FLAGS, RST } from '../../codec.js';
import { TIMEOUT_MS, WINDOW_BYTES } from '../../rules.js';
import { describe } from '../../view/describe.js';
import { raw } from '../client.js';
import {
  ANSWER_MS,
  checksOf,
  ID,
  isFin,
  isSyn,
  OTHER_ID,
  PLAIN,
  TestProbe,
  type StationCheck,
} from './probe.js';
import { begin, packetOf, photoOf, transfer, Upload } from './transfer.js';

/** Past one wrap of the numbers. */
const WRAPPING_BYTES = 70_000;
/** The link is sound after this many packets, so that a large upload ends in time. */
const TROUBLED_PACKETS = 300;
const LOSS = 0.2;

const check = checksOf();

/** The client may yet be sending what it had under way, so the RST need not come first. */
function* expectRst(probe: TestProbe, what: string): Script {
  const answer = yield* probe.next(({ type }) => type === 'rst', ANSWER_MS);
  if (answer?.id === 0)
    throw new Mismatch(
      `an RST for ${what}`,
      describe(answer),
      'It sends an RST with the id 0, which ends no connection',
    );
  if (answer || probe.resetIds.has(OTHER_ID)) return;
  throw new Mismatch(`an RST for ${what}`, probe.context.exit ? probe.silence(0) : 'none');
}

const WRONG: readonly (readonly [id: string, what: string, bytes: Buffer])[] = [
  ['two-flags', 'a packet with both SYN and FIN', raw(ID, FLAGS.syn | FLAGS.fin)],
  ['fin-with-data', 'a FIN with data', raw(ID, FLAGS.fin, [1])],
  ['ack-ahead', 'an ack far past the window', raw(ID, FLAGS.ack, [], 30_000)],
  ['unknown-id', 'a packet with an id that was never given out', raw(OTHER_ID, FLAGS.ack)],
  ['unknown-command', 'a SYN with the command 3', raw(ID, FLAGS.syn, [3])],
];

export const connectionChecks: StationCheck[] = [
  {
    id: 'syn/first',
    rule: 'A client begins with a SYN that has the id 0, the numbers 0 and a command',
    gate: 'answers',
    run: (context) => TestProbe.called(context),
  },
  check(PLAIN, 'On a sound link the file crosses, and both sides send a FIN', (probe) => {
    probe.answerSyn();
    return transfer(probe, probe.context.settings.photo?.bytes);
  }),
  check(
    'transfer/ends',
    'After the FINs a client ends without an error',
    function* (probe) {
      probe.answerSyn();
      yield* transfer(probe);
      const { status, text } = yield* probe.context.expectExit('both sides have sent a FIN');
      insist(status === 0, 'the status 0', `a client that ${text}`);
    },
    'upload/fin-lost',
  ),
  check('transfer/wrap', 'Sequence numbers wrap at 16 bits, and acks with them', function* (probe) {
    probe.answerSyn();
    if (probe.command === 'download') return yield* transfer(probe, photoOf(probe, WRAPPING_BYTES));
    const upload = new Upload(probe);
    yield* upload.finish();
    if (upload.received < 2 ** 16) throw new Skip('it needs firmware of over 65,535 bytes');
  }),
  check('syn/repeat', 'A SYN that has no answer is sent again every 100 ms', (probe) =>
    probe.expectRepeats('the SYN', isSyn),
  ),
  check(
    'syn/limit',
    'After 20 SYNs in vain a client ends with an error',
    function* (probe) {
      const startMs = probe.nowMs;
      yield* probe.expectLimit('the SYN', isSyn);
      yield* probe.expectFailure('nothing answers', startMs);
    },
    'syn/repeat',
  ),
  check('syn/high-id', 'An id may have its highest bit set', (probe) => {
    probe.twist = 'with a high id';
    probe.id = 0xfedc_ba98;
    probe.answerSyn();
    return transfer(probe);
  }),
  check('syn/duplicate', 'The probe’s SYN may arrive twice', (probe) => {
    probe.twist = 'after a second copy of the SYN';
    probe.answerSyn();
    probe.answerSyn();
    return transfer(probe);
  }),
  check(
    'syn/second-connection',
    'A repeated SYN opens a second connection, whose packets and RST do not disturb the first',
    function* (probe) {
      yield* probe.expect('the SYN again', isSyn);
      probe.answerSyn();
      probe.twist = 'beside a second connection';
      probe.answerSyn(OTHER_ID);
      // Each connection has a picture of its own.
      if (probe.command === 'download') probe.send(packetOf(photoOf(probe), 0), OTHER_ID);
      probe.send(RST, OTHER_ID);
      yield* transfer(probe);
    },
    'syn/repeat',
  ),
  check('rst/ends', 'At an RST a client ends with an error, and sends no FIN', function* (probe) {
    yield* begin(probe);
    const startMs = probe.nowMs;
    probe.send(RST);
    const crossing = yield* probe.gather(() => true, 2 * TIMEOUT_MS);
    const late = crossing.find(isFin) ?? (yield* probe.next(() => true, 3 * TIMEOUT_MS));
    if (late) throw new Mismatch('silence after the RST', describe(late));
    yield* probe.expectFailure('the probe has reset the connection', startMs);
  }),
  ...WRONG.map(([id, what, bytes]) =>
    check(
      `invalid/${id}`,
      `A client answers ${what} with an RST`,
      function* (probe) {
        yield* begin(probe);
        probe.port.send(bytes);
        yield* expectRst(probe, what);
      },
      ...(id === 'unknown-id' ? ['syn/second-connection'] : []),
    ),
  ),
];

export const lossChecks: StationCheck[] = [1, 2, 3].map((n) =>
  check(
    `random/${n}`,
    'The file crosses a link that loses, repeats and reorders packets',
    (probe) => {
      const { random } = probe.context;
      probe.answerSyn();
      probe.twist = 'on a bad link';
      let packets = 0;
      const befalls = (chance: number): boolean =>
        packets < TROUBLED_PACKETS && random.chance(chance);
      // The client may leave after its FIN, and may reset at an ack that another has overtaken.
      probe.loses = ({ type }) => type !== 'fin' && type !== 'rst' && befalls(LOSS);
      probe.link = ({ type }) => {
        packets++;
        const delayMs = (): number => (type === 'data' && befalls(0.3) ? random.int(1, 30) : 0);
        return befalls(LOSS) ? [] : befalls(0.1) ? [delayMs(), delayMs()] : [delayMs()];
      };
      return transfer(probe, photoOf(probe, random.int(4, 4 + 4 * n) * WINDOW_BYTES - n));
    },
    'download/gap',
    'download/out-of-order',
    'download/duplicate',
    'upload/window',
    'upload/timeout',
    'upload/lost-acks',
  ),
);
