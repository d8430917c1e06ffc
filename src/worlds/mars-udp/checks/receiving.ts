import type { Check } from '../../checking/check.js';
import { insist, Mismatch, Skip, type Script } from '../../checking/script.js';
import { MAX_DATA_BYTES, type Packet } from '../codec.js';
import { WINDOW_BYTES, wrap } from '../rules.js';
import type { Settings } from '../settings.js';
import { describe } from '../view/describe.js';
import { ANSWER_MS, check, inUpload, TRIES, tryConnections, type TestClient } from './client.js';

/** The firmware that was given, or else as much of any as these checks send. */
function firmwareOf({ context }: TestClient): Buffer {
  const given = context.settings.firmware?.bytes;
  return given && given.length >= 2 * WINDOW_BYTES
    ? given
    : Buffer.alloc(2 * WINDOW_BYTES, 'firmware');
}

/** Sends a packet, by its place in the file, until the ack shows that `due` packets are in. */
function* deliver(client: TestClient, place: number, due: number): Script {
  const seq = place * MAX_DATA_BYTES;
  const data = firmwareOf(client).subarray(seq, seq + MAX_DATA_BYTES);
  const expected = `ack ${due * MAX_DATA_BYTES}`;
  // An ack does not say which packet it answers, so with a gap one ack proves little.
  const copies = due === place + 1 ? 1 : TRIES / 2;
  const say = (): void => {
    for (let n = 0; n < copies; n++) client.send({ type: 'data', seq, ack: 0, data });
  };
  yield* client.ask(expected, say, (packet: Packet) => {
    if (packet.type !== 'ack') return false;
    if (packet.ack > due * MAX_DATA_BYTES) throw new Mismatch(expected, describe(packet));
    return packet.ack === due * MAX_DATA_BYTES;
  });
}

function* deliverAll(client: TestClient, places: readonly number[]): Script {
  const sent = new Set<number>();
  let due = 0;
  for (const place of places) {
    sent.add(place);
    while (sent.has(due)) due++;
    yield* deliver(client, place, due);
  }
}

/** The answer to a FIN after a whole file. A server may send it only once, and lose it. */
function* answerToFin(client: TestClient): Script<Packet | undefined> {
  yield* deliverAll(client, [0, 1]);
  const fin = { type: 'fin', seq: wrap(2 * MAX_DATA_BYTES), ack: 0 } as const;
  return yield* client.tryAsk(
    () => client.send(fin),
    ({ type }) => type === 'fin',
    2,
  );
}

const upload = (id: string, rule: string, places: readonly number[]): Check<Settings> =>
  inUpload(`upload/${id}`, rule, (client) => deliverAll(client, places));

export const receivingChecks: Check<Settings>[] = [
  upload('acks', 'Each packet is acknowledged with the number of the next byte', [0, 1, 2]),
  upload('gap', 'A packet after a gap is answered with the ack before the gap', [0, 2]),
  upload('out-of-order', 'Early packets are kept, up to a window', [7, 6, 5, 4, 3, 2, 1, 0]),
  inUpload('upload/duplicate', 'A repeated packet is answered, not added', function* (client) {
    yield* deliverAll(client, [0, 1]);
    yield* client.gather(ANSWER_MS);
    yield* deliver(client, 0, 2);
    yield* deliver(client, 2, 3);
  }),
  inUpload('random/upload', 'Packets may come in any order, and twice', (client) => {
    const { random } = client.context;
    const window = (first: number): number[] =>
      random.shuffled([0, 1, 2, 3, 4, 5, 6, 7, random.int(0, 7)].map((place) => first + place));
    return deliverAll(client, [...window(0), ...window(8)]);
  }),
  check(
    'upload/fin',
    'A FIN is answered with a FIN that acknowledges the length',
    function* (context) {
      let resets = 0;
      const answer = yield* tryConnections(context, 'upload', TRIES, function* (client) {
        const packet = yield* answerToFin(client);
        // An RST may also answer the second FIN, when the answer to the first was lost.
        return (packet?.type !== 'rst' || ++resets === TRIES / 2) && packet;
      });
      insist(answer, 'a FIN', `none on ${TRIES} connections`);
      if (answer.type === 'rst') throw new Skip('the server takes only firmware that it knows');
      const fits = answer.seq === 0 && answer.ack === 2 * MAX_DATA_BYTES;
      insist(fits, 'FIN seq 0 ack 510', describe(answer));
    },
  ),
];
