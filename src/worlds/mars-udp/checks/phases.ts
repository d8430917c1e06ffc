// The phases of a connection, and how a check leads one into each.
import type { Script } from '../../checking/script.js';
import { MAX_DATA_BYTES, type Command } from '../codec.js';
import {
  MAX_SENDS,
  NOTHING_YET,
  reassemble,
  TIMEOUT_MS,
  unwrap,
  WINDOW_BYTES,
  wrap,
} from '../rules.js';
import { ack, type TestClient } from './client.js';

/** A server may answer a FIN only once. */
const FIN_TRIES = 4;

/** How far each side has sent. */
export interface Position {
  readonly server: number;
  readonly client: number;
}

export interface Phase {
  readonly name: string;
  readonly command: Command;
  /** Nothing, if the connection was lost on the way. */
  readonly reach: (client: TestClient) => Script<Position | undefined>;
}

/** Acknowledges up to `limit` bytes, and waits for the end of that window, or for the FIN. */
function* download(client: TestClient, limit: number): Script<Position | undefined> {
  let held = NOTHING_YET;
  for (let packet; (packet = yield* client.next(MAX_SENDS * TIMEOUT_MS));) {
    if (packet.type === 'rst') break;
    if (packet.type === 'fin') return { server: unwrap(packet.seq, held.received), client: 0 };
    if (packet.type !== 'data') continue;
    const end = unwrap(packet.seq, held.received) + packet.data.length;
    if (end === limit + WINDOW_BYTES) return { server: end, client: 0 };
    held = reassemble(held, packet.seq, packet.data).reassembly;
    const isShort = packet.data.length < MAX_DATA_BYTES;
    if (isShort && limit < Infinity) return { server: end, client: 0 };
    if (limit > 0) client.send(ack(wrap(Math.min(held.received, limit))));
  }
  return undefined;
}

/** Sends one packet, and with `closes` a FIN. */
function* upload(client: TestClient, closes: boolean): Script<Position | undefined> {
  const given = client.context.settings.firmware?.bytes ?? Buffer.alloc(0);
  const data = Buffer.concat([given], MAX_DATA_BYTES);
  let answer = yield* client.tryAsk(
    () => client.send({ type: 'data', seq: 0, ack: 0, data }),
    (packet) => packet.ack === data.length,
  );
  if (closes && answer?.type === 'ack') {
    answer = yield* client.tryAsk(
      () => client.send({ type: 'fin', seq: data.length, ack: 0 }),
      ({ type }) => type === 'fin',
      FIN_TRIES,
    );
  }
  return answer && answer.type !== 'rst' ? { server: 0, client: data.length } : undefined;
}

const phase = (name: string, command: Command, reach: Phase['reach']): Phase => ({
  name,
  command,
  reach,
});
export const FIRST_WINDOW = phase('in the first window', 'download', (client) =>
  download(client, 0),
);
export const SERVER_FIN = phase('after the server’s FIN', 'download', (client) =>
  download(client, Infinity),
);
export const BOTH_FINS = phase('after the closing FINs', 'upload', (client) =>
  upload(client, true),
);
export const PHASES: readonly Phase[] = [
  FIRST_WINDOW,
  phase('in mid-download', 'download', (client) => download(client, WINDOW_BYTES)),
  SERVER_FIN,
  phase('in mid-upload', 'upload', (client) => upload(client, false)),
  BOTH_FINS,
];
