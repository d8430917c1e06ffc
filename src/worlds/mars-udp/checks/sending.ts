import type { Check } from '../../checking/check.js';
import { insist, Mismatch, Skip, type Script } from '../../checking/script.js';
import { MAX_DATA_BYTES, type Packet } from '../codec.js';
import { MAX_SENDS, packetsBetween, TIMEOUT_MS, WINDOW_BYTES } from '../rules.js';
import type { Settings } from '../settings.js';
import { describe } from '../view/describe.js';
import {
  ack,
  ANSWER_MS,
  check,
  inDownload,
  TRIES,
  tryConnections,
  type TestClient,
} from './client.js';

/** Leaves the rest of the server's 20 sends for the check itself. */
const WINDOW_TRIES = 12;
const WINDOW_CONNECTIONS = 6;
const SIGHTINGS = 3;

/** Hears every packet of the window that starts at `acked`, and none past it. Returns false at an RST. */
function* wholeWindow(client: TestClient, acked: number): Script<boolean> {
  const missing = new Set(packetsBetween(acked, acked + WINDOW_BYTES));
  const fills = (packet: Packet): boolean => {
    if (packet.type !== 'data') return false;
    const { seq, data } = packet;
    if (seq >= acked + WINDOW_BYTES || seq % MAX_DATA_BYTES !== 0) {
      throw new Mismatch(`packets of 255 bytes, up to ${acked + WINDOW_BYTES}`, describe(packet));
    }
    if (data.length < MAX_DATA_BYTES) throw new Skip('it needs a photo of over two windows');
    return missing.delete(seq) && missing.size === 0;
  };
  const last = yield* client.tryAsk(
    () => acked > 0 && client.send(ack(acked)),
    fills,
    WINDOW_TRIES,
  );
  if (last?.type === 'rst') return false;
  if (missing.size > 0) {
    const got = `none with seq ${[...missing].join(', ')}`;
    throw new Mismatch(`all 2040 bytes from ${acked} on`, got);
  }
  (yield* client.gather(ANSWER_MS)).forEach(fills);
  return true;
}

/**
 * An RST earns another try. A lossy server may have used up its 20 sends, and the course's resets a
 * client that seems to ask for a packet that it has had.
 */
function windows(
  id: string,
  rule: string,
  script: (client: TestClient) => Script<boolean>,
): Check<Settings> {
  return check(`window/${id}`, rule, function* (context) {
    const isHeard = yield* tryConnections(context, 'download', WINDOW_CONNECTIONS, script);
    insist(isHeard, 'each whole window', `an RST on ${WINDOW_CONNECTIONS} connections`);
  });
}

function* putsUpWithStaleAcks(client: TestClient): Script<boolean> {
  const acked = 4 * MAX_DATA_BYTES;
  if (!(yield* wholeWindow(client, 0)) || !(yield* wholeWindow(client, acked))) return false;
  for (const packets of [3, 2, 3, 1]) client.send(ack(packets * MAX_DATA_BYTES));
  yield* client.gather(ANSWER_MS);
  const later = (yield* client.gather(2 * ANSWER_MS)).filter(({ type }) => type === 'data');
  // They are behind the window, for which the spec has an RST.
  if (later.length === 0) return true;
  const old = later.find(({ seq }) => seq < acked);
  if (old) throw new Mismatch('nothing that has been acknowledged', describe(old));
  return yield* wholeWindow(client, acked + MAX_DATA_BYTES);
}

/** When each copy of the first packet came, with nothing acknowledged, until the server stops. */
function* copiesOfFirst(client: TestClient): Script<{ times: number[]; reset: boolean }> {
  const times: number[] = [];
  for (let packet; (packet = yield* client.next(10 * TIMEOUT_MS));) {
    if (packet.type === 'rst') return { times, reset: true };
    if (packet.type !== 'data' || packet.seq !== 0) continue;
    // A copy that the network made follows its original closely.
    if (client.nowMs - (times.at(-1) ?? -Infinity) > TIMEOUT_MS / 5) times.push(client.nowMs);
    if (times.length > MAX_SENDS + 1) break;
  }
  return { times, reset: false };
}

/** Whether three equal acks bring one packet, well before the time-out would bring them all. */
function* resendsAtOnce(client: TestClient): Script<boolean> {
  const opensWindow = ({ type, seq }: Packet): boolean => type === 'data' && seq === WINDOW_BYTES;
  const isSecond = ({ seq }: Packet): boolean => seq === MAX_DATA_BYTES;
  // A first copy that is still on its way would pass for a resend.
  if (!(yield* client.gather(TIMEOUT_MS / 5)).some(isSecond)) return false;
  if (!(yield* client.tryAsk(() => client.send(ack(MAX_DATA_BYTES)), opensWindow, 1))) return false;
  for (let copies = 0; copies < 3; copies++) client.send(ack(MAX_DATA_BYTES));
  const soon = yield* client.gather(TIMEOUT_MS / 3);
  // So would the start of a whole window, if the rest were not waited for.
  const rest = yield* client.gather(TIMEOUT_MS / 5);
  return soon.length > 0 && [...soon, ...rest].every(isSecond);
}

export const sendingChecks: Check<Settings>[] = [
  windows('first', 'A download starts with 2040 bytes, and no more', (client) =>
    wholeWindow(client, 0),
  ),
  windows('slides', 'An ack moves the window that far', function* (client) {
    return (yield* wholeWindow(client, 0)) && (yield* wholeWindow(client, 3 * MAX_DATA_BYTES));
  }),
  windows(
    'stale-ack',
    'An overtaken ack moves nothing back, if it gets no RST',
    putsUpWithStaleAcks,
  ),
  inDownload('resend/timeout', 'The window is resent every 100 ms', function* (client) {
    const { times } = yield* copiesOfFirst(client);
    // Losses only lengthen a gap, so the shorter ones show the time-out.
    const gaps = times.slice(1).map((ms, n) => ms - (times[n] ?? 0));
    const gapMs = gaps.sort((a, b) => a - b)[gaps.length >> 2];
    if (gapMs !== undefined && gapMs > 0.7 * TIMEOUT_MS && gapMs < 1.6 * TIMEOUT_MS) return;
    const got = gapMs === undefined ? 'no second copy' : `one every ${Math.round(gapMs)} ms`;
    throw new Mismatch('the first packet again every 100 ms', got);
  }),
  check('resend/limit', 'After 20 sends of one packet comes an RST', function* (context) {
    const gaveUp = yield* tryConnections(context, 'download', TRIES / 2, function* (client) {
      const { times, reset } = yield* copiesOfFirst(client);
      // "Repeated 20 times" may or may not count the first.
      insist(times.length <= MAX_SENDS + 1, 'at most 21 sends', 'a 22nd');
      return reset && times.length > MAX_SENDS / 2;
    });
    insist(gaveUp, 'an RST after about 20 sends', `none, or an early one, ${TRIES / 2} times`);
  }),
  {
    heavy: true,
    ...check(
      'resend/triple-ack',
      'Three equal acks bring that packet at once',
      function* (context) {
        // Five packets and their answers must all get through. Luck may explain one lone packet.
        let seen = 0;
        const resent = yield* tryConnections(context, 'download', 3 * TRIES, function* (client) {
          return (yield* resendsAtOnce(client)) && ++seen === SIGHTINGS;
        });
        insist(
          resent,
          'the packet before its time-out',
          `that on ${seen} of ${3 * TRIES} connections`,
        );
      },
    ),
  },
];
