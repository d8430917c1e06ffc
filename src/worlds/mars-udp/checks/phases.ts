import type { Check, CheckContext } from '../../checking/check.js';
import { Mismatch, Skip, type Script } from '../../checking/script.js';
import { encode, FLAGS, MAX_DATA_BYTES, type Command } from '../codec.js';
import {
  MAX_SENDS,
  NOTHING_YET,
  reassemble,
  TIMEOUT_MS,
  unwrap,
  WINDOW_BYTES,
  wrap,
} from '../rules.js';
import type { Settings } from '../settings.js';
import { ack, ANSWER_MS, check, TestClient } from './client.js';

// These checks lead a connection into one of its phases, and then send what does not belong there.

/** Bad luck may end a connection on the way, or lose its RST. */
const CONNECTIONS = 8;
/** All are over long before the server would reset the connection anyway. */
const SENDS = 4;
const ODD_AT_ONCE = 4;
const LONG_MS = 90_000;

/** How far each side has sent. */
interface Position {
  readonly server: number;
  readonly client: number;
}

interface Phase {
  readonly name: string;
  readonly command: Command;
  /** Nothing, if the connection was lost on the way. */
  readonly reach: (client: TestClient) => Script<Position | undefined>;
}

/** A datagram, by its flags, seq, ack and data. */
type Fields = readonly [flags: number, seq: number, ack: number, data?: Buffer];
type Stray = readonly [what: string, fields: (at: Position) => Fields];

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
      SENDS,
    );
  }
  return answer && answer.type !== 'rst' ? { server: 0, client: data.length } : undefined;
}

const phase = (name: string, command: Command, reach: Phase['reach']): Phase => ({
  name,
  command,
  reach,
});
const FIRST_WINDOW = phase('in the first window', 'download', (client) => download(client, 0));
const SERVER_FIN = phase('after the server’s FIN', 'download', (client) =>
  download(client, Infinity),
);
const BOTH_FINS = phase('after the closing FINs', 'upload', (client) => upload(client, true));
const PHASES: readonly Phase[] = [
  FIRST_WINDOW,
  phase('in mid-download', 'download', (client) => download(client, WINDOW_BYTES)),
  SERVER_FIN,
  phase('in mid-upload', 'upload', (client) => upload(client, false)),
  BOTH_FINS,
];

/** The first number from `from` on, in steps of `step`, at which no packet that was sent begins. */
function neverValid({ server }: Position, from: number, step: 1 | -1): number {
  const valid = new Set<number>();
  for (let at = 0; at <= server; at += MAX_DATA_BYTES) valid.add(wrap(at));
  const tries = Array.from({ length: WINDOW_BYTES }, (_, n) => wrap(from + n * step));
  const found = tries.find((number) => !valid.has(number));
  if (found === undefined) throw new Skip('the photo is so long that every ack was valid once');
  return found;
}

const ahead = (at: Position): number => neverValid(at, at.server + 1, 1);
const behind = (at: Position): number => neverValid(at, at.server - WINDOW_BYTES - 1, -1);
const BYTE = Buffer.of(1);
const FULL = Buffer.alloc(MAX_DATA_BYTES);

const ACK_AHEAD: Stray = [
  'An ack for a byte that was not sent',
  (at) => [FLAGS.ack, at.client, ahead(at)],
];
const FIN_WITH_DATA: Stray = ['A FIN with data', (at) => [FLAGS.fin, at.client, at.server, BYTE]];
/** What the spec calls wrong. */
const WRONG: readonly Stray[] = [
  ACK_AHEAD,
  FIN_WITH_DATA,
  ['An ack just behind the window', (at) => [FLAGS.ack, at.client, behind(at)]],
  ['Data with an ack outside the window', (at) => [FLAGS.data, at.client, ahead(at), FULL]],
  ['A FIN with an ack outside the window', (at) => [FLAGS.fin, at.client, ahead(at)]],
  ['FIN with RST', (at) => [FLAGS.fin | FLAGS.rst, at.client, at.server]],
  ['A SYN with the command 0', () => [FLAGS.syn, 0, 0, Buffer.of(0)]],
];

/** What no sound client sends, though the spec does not say what becomes of it. */
const ODD: readonly Stray[] = [
  ['a FIN out of place', (at) => [FLAGS.fin, at.client + 1, at.server - 1]],
  ['a FIN too soon', (at) => [FLAGS.fin, at.client, at.server]],
  ['an ack for part of a packet', (at) => [FLAGS.ack, at.client, at.server - 1]],
  ['a short packet', (at) => [FLAGS.data, at.client, at.server, BYTE]],
  ['a packet out of step', (at) => [FLAGS.data, at.client + 1, at.server, FULL]],
  ['a packet past the window', (at) => [FLAGS.data, at.client + WINDOW_BYTES, at.server, FULL]],
  ['a packet after a gap', (at) => [FLAGS.data, at.client + MAX_DATA_BYTES, at.server, FULL]],
  ['a long packet', (at) => [FLAGS.data, at.client, at.server, Buffer.concat([FULL, BYTE])]],
  ['a SYN with an id', () => [FLAGS.syn, 0, 0, BYTE]],
  ['an unknown flag', (at) => [8, at.client, at.server]],
];

function send(client: TestClient, [flags, seq, number, data = Buffer.alloc(0)]: Fields): void {
  const header = encode({ type: 'ack', id: client.id, seq: wrap(seq), ack: wrap(number) });
  header.writeUInt8(flags, header.length - 1);
  client.port.send(Buffer.concat([header, data]));
}

function* expectReset(
  context: CheckContext<Settings>,
  phase: Phase,
  [what, fields]: Stray,
): Script<boolean> {
  let reached = 0;
  for (let n = 0; n < CONNECTIONS; n++) {
    const client = yield* TestClient.open(context, phase.command);
    try {
      const at = yield* phase.reach(client);
      if (!at) continue;
      reached++;
      if (
        yield* client.tryAsk(
          () => send(client, fields(at)),
          () => false,
          SENDS,
        )
      )
        return true;
    } finally {
      client.reset();
    }
  }
  if (reached < CONNECTIONS / 2) return false;
  throw new Mismatch(`an RST for this ${phase.name}: ${what}`, `none on ${reached} connections`);
}

const long = (...made: Parameters<typeof check>): Check<Settings> => ({
  ...check(...made),
  timeoutMs: LONG_MS,
});

const resets = (id: string, phase: Phase, stray: Stray): Check<Settings> =>
  long(`invalid/${id}`, `${stray[0]} gets an RST ${phase.name}`, function* (context) {
    if (yield* expectReset(context, phase, stray)) return;
    throw new Skip('the server ended the connections before they came that far');
  });

export const phaseChecks: Check<Settings>[] = [
  resets('ack-behind', FIRST_WINDOW, [
    'An ack that wraps to before the first byte',
    ({ server }) => [FLAGS.ack, 0, server - WINDOW_BYTES - 536],
  ]),
  resets('closing-ack', SERVER_FIN, ACK_AHEAD),
  resets('closed-ack', BOTH_FINS, ACK_AHEAD),
  resets('closed-fin-with-data', BOTH_FINS, FIN_WITH_DATA),
  long('random/wrong', 'A wrong packet gets an RST in every phase', function* (context) {
    const { random } = context;
    let tried = 0;
    for (const each of PHASES) if (yield* expectReset(context, each, random.pick(WRONG))) tried++;
    if (tried === 0) throw new Skip('the server ended the connections before they came that far');
  }),
  long('random/odd', 'Packets that are out of place leave the server serving', function* (context) {
    const { random } = context;
    for (const { command, reach } of PHASES) {
      const client = yield* TestClient.open(context, command);
      const at = yield* reach(client);
      for (const [, fields] of random.shuffled(ODD).slice(0, ODD_AT_ONCE))
        if (at) send(client, fields(at));
      yield* client.gather(ANSWER_MS);
      client.reset();
    }
    (yield* TestClient.open(context, 'download')).reset();
  }),
];
