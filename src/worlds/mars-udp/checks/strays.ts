// These checks lead a connection into one of its phases, and then send what does not belong there.
import type { Check, CheckContext } from '../../checking/check.js';
import { Mismatch, Skip, type Script } from '../../checking/script.js';
import { encode, FLAGS, MAX_DATA_BYTES, type Command } from '../codec.js';
import { WINDOW_BYTES, wrap } from '../rules.js';
import type { Settings } from '../settings.js';
import { ANSWER_MS, check, OVERLOOKS, TestClient, tryConnections } from './client.js';
import {
  BOTH_FINS,
  FIRST_WINDOW,
  PHASES,
  SERVER_FIN,
  type Phase,
  type Position,
} from './phases.js';

/** Bad luck may end a connection on the way, or lose its RST. */
const CONNECTIONS = 8;
/** All are over long before the server would reset the connection anyway. */
const SENDS = 4;
/** An upload is soon in its phase, and has more ways to be odd. */
const ODD_ROUNDS = { download: 2, upload: 6 };
/** A lossy server takes some 15 s to come to its FIN, so the tries at one phase are cut short. */
const PHASE_MS = 60_000;
const LONG_MS = 180_000;
const UNKNOWN_FLAG = 8;
const NOT_REACHED = 'too few connections came that far, or in time';

/** A datagram, by its flags, seq, ack and data. */
type Fields = readonly [flags: number, seq: number, ack: number, data?: Buffer];
type Stray = readonly [what: string, fields: (at: Position) => Fields, fault: string];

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
  OVERLOOKS.ack,
];
const FIN_WITH_DATA: Stray = [
  'A FIN with data',
  (at) => [FLAGS.fin, at.client, at.server, BYTE],
  OVERLOOKS.finData,
];
/** What the spec calls wrong. */
const WRONG: readonly Stray[] = [
  ACK_AHEAD,
  FIN_WITH_DATA,
  [
    'An ack for a packet that was not sent',
    (at) => [FLAGS.ack, at.client, neverValid(at, at.server + MAX_DATA_BYTES, 1)],
    OVERLOOKS.ack,
  ],
  ['An ack just behind the window', (at) => [FLAGS.ack, at.client, behind(at)], OVERLOOKS.ack],
  [
    'Data with an ack outside the window',
    (at) => [FLAGS.data, at.client, ahead(at), FULL],
    OVERLOOKS.ack,
  ],
  [
    'A FIN with an ack outside the window',
    (at) => [FLAGS.fin, at.client, ahead(at)],
    OVERLOOKS.ack,
  ],
  ['FIN with RST', (at) => [FLAGS.fin | FLAGS.rst, at.client, at.server], OVERLOOKS.flags],
  ['A SYN with the command 0', () => [FLAGS.syn, 0, 0, Buffer.of(0)], OVERLOOKS.command],
];

/** What no sound client sends, though the spec does not call it wrong. */
const ODD: Readonly<Record<Command, readonly ((at: Position) => Fields[])[]>> = {
  download: [
    // An ack for a part of a packet, and its copy once the window has moved on.
    ({ server }) => [server - 1, server, server - 1].map((ack) => [FLAGS.ack, 0, ack]),
    // Enough equal acks to use up all the sends of a packet.
    ({ server }) =>
      Array.from({ length: 100 }, () => [FLAGS.ack, 0, Math.max(0, server - WINDOW_BYTES)]),
    ({ server }) => [[FLAGS.fin, 0, server - 1]],
    ({ server }) => [[FLAGS.data, 0, server, FULL]],
    () => [[FLAGS.syn, 0, 0, BYTE]],
  ],
  upload: [
    ({ client }) => [[FLAGS.fin, client + 1, 0]],
    // Data after a gap, out of step or past the window, and then a FIN that leaves it out.
    ...[MAX_DATA_BYTES, 1, WINDOW_BYTES].map((gap) => ({ client }: Position): Fields[] => [
      [FLAGS.data, client + gap, 0, FULL],
      [FLAGS.fin, client, 0],
    ]),
    ({ client }) => [client, client + 1].map((seq) => [FLAGS.data, seq, 0, BYTE]),
    ({ client }) => [[FLAGS.data, client, 0, Buffer.concat([FULL, BYTE])]],
    ({ client }) => [[UNKNOWN_FLAG, client, 0]],
  ],
};

function send(client: TestClient, [flags, seq, number, data = Buffer.alloc(0)]: Fields): void {
  const header = encode({ type: 'ack', id: client.id, seq: wrap(seq), ack: wrap(number) });
  header.writeUInt8(flags, header.length - 1);
  client.port.send(Buffer.concat([header, data]));
}

/** Returns false if too few connections came as far as the phase. */
function* expectReset(
  context: CheckContext<Settings>,
  phase: Phase,
  [what, fields, fault]: Stray,
): Script<boolean> {
  const endMs = context.host.clock.now() + PHASE_MS;
  let reached = 0;
  for (let n = 0; n < CONNECTIONS && context.host.clock.now() < endMs; n++) {
    const answer = yield* tryConnections(context, phase.command, 1, function* (client) {
      const at = yield* phase.reach(client);
      if (!at) return undefined;
      reached++;
      const say = (): void => send(client, fields(at));
      return yield* client.tryAsk(say, () => false, SENDS);
    });
    if (answer) return true;
  }
  if (reached < CONNECTIONS / 2) return false;
  throw new Mismatch(
    `an RST for this ${phase.name}: ${what}`,
    `none on ${reached} connections`,
    fault,
  );
}

function* sendOdd(client: TestClient, { command, reach }: Phase): Script {
  const at = yield* reach(client);
  if (!at) return;
  for (const fields of client.context.random.pick(ODD[command])(at)) send(client, fields);
  yield* client.gather(ANSWER_MS);
}

const long = (...made: Parameters<typeof check>): Check<Settings> => ({
  ...check(...made),
  timeoutMs: LONG_MS,
});

const resets = (id: string, phase: Phase, stray: Stray): Check<Settings> =>
  long(`invalid/${id}`, `${stray[0]} gets an RST ${phase.name}`, function* (context) {
    if (yield* expectReset(context, phase, stray)) return;
    throw new Skip(NOT_REACHED);
  });

export const strayChecks = [
  resets('ack-behind', FIRST_WINDOW, [
    'An ack that wraps to before the first byte',
    ({ server }) => [FLAGS.ack, 0, server - WINDOW_BYTES - 536],
    OVERLOOKS.ack,
  ]),
  resets('closing-ack', SERVER_FIN, ACK_AHEAD),
  resets('closed-ack', BOTH_FINS, ACK_AHEAD),
  resets('closed-fin-with-data', BOTH_FINS, FIN_WITH_DATA),
  long('random/wrong', 'A wrong packet gets an RST in every phase', function* (context) {
    const { random } = context;
    let tried = 0;
    for (const each of PHASES) if (yield* expectReset(context, each, random.pick(WRONG))) tried++;
    if (tried === 0) throw new Skip(NOT_REACHED);
  }),
  {
    disruptive: true,
    ...long(
      'random/odd',
      'Packets that are out of place leave the server serving',
      function* (context) {
        for (const phase of PHASES) {
          const rounds = ODD_ROUNDS[phase.command];
          yield* tryConnections(context, phase.command, rounds, (client) => sendOdd(client, phase));
        }
        (yield* TestClient.open(context, 'download')).reset();
      },
    ),
  },
];
