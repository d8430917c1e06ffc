import type { Check } from '../../checking/check.js';
import type { Script } from '../../checking/script.js';
import { CRLF, type Reply } from '../codec.js';
import {
  diagnosed,
  fotoOf,
  GAP_MS,
  greeted,
  loggedIn,
  loginOf,
  NAME,
  passwordOf,
  TestClient,
  type Fault,
} from './client.js';
import { FAULTS, FOTO, GARBLED, INFO, WRONG_SUM } from './faults.js';

const DIALOGUE = `${loginOf()}INFO a\r\n${fotoOf('ABCDEFGH')}INFO b\r\n`;
const ANSWERS = ['askPassword', 'ok', 'ok', 'ok', 'ok'] as const;

type Exchange = readonly [message: string, reply: Reply];

const name: Exchange = [NAME + CRLF, 'askPassword'];
const password: Exchange = [passwordOf(NAME) + CRLF, 'ok'];
const info: Exchange = ['INFO a\r\n', 'ok'];
const foto: Exchange = [fotoOf('abc'), 'ok'];
const damaged: Exchange = [fotoOf('abc', 1), 'badChecksum'];
const garbled: Exchange = ['X', 'syntaxError'];

/** Each connection's writes. Together they merge each kind of message with each that may follow it. */
const PAIRS: Exchange[][][] = [
  [
    [name, password],
    [info, info],
    [info, foto],
    [foto, info],
    [foto, foto],
  ],
  [[name], [password, info]],
  [[name], [password, foto]],
];
const PAIRS_WITH_ERRORS: typeof PAIRS = [
  [[name], [password], [damaged, info], [damaged, foto], [info, garbled]],
  [[name], [password], [foto, garbled]],
  [[name], [password, garbled]],
];

function* converse(client: TestClient, writes: Exchange[][]): Script {
  for (const write of writes) {
    const replies = write.map(([, reply]) => reply);
    yield* client.ask(write.map(([message]) => message).join(''), replies);
  }
}

function pairs(id: string, rule: string, connections: typeof PAIRS, needs: string[]): Check {
  return {
    id: `framing/${id}`,
    rule,
    needs,
    *run(context) {
      for (const writes of connections)
        yield* TestClient.visit(context, (client) =>
          diagnosed(FAULTS.merged.diagnosis, converse(client, writes)),
        );
    },
  };
}

function inPieces(id: string, rule: string, fault: Fault, pieceBytes: number): Check {
  return greeted(`framing/${id}`, rule, fault, function* (client) {
    yield* client.connection.trickle(DIALOGUE, GAP_MS, pieceBytes);
    yield* client.hear(ANSWERS);
    yield* client.expectInStep();
  });
}

export const framingChecks: Check[] = [
  inPieces('trickled', 'Everything may arrive a byte at a time', FAULTS.split, 1),
  inPieces(
    'merged',
    'Everything may arrive in one read, before it is asked for',
    FAULTS.merged,
    DIALOGUE.length,
  ),
  inPieces(
    'merged-and-split',
    'A read may hold the end of one message and the start of the next',
    { ...FAULTS.merged, needs: [INFO, FOTO, 'framing/trickled'] },
    7,
  ),
  pairs('pairs', 'Any two messages may arrive in one read', PAIRS, [INFO, FOTO]),
  pairs(
    'pairs-with-errors',
    'A message that earns an error may share a read with another',
    PAIRS_WITH_ERRORS,
    [INFO, FOTO, WRONG_SUM, GARBLED],
  ),
  loggedIn(
    'framing/not-early',
    'No reply comes before the last byte of its message',
    FAULTS.split,
    function* (client) {
      for (const [message, reply] of [info, foto]) {
        client.connection.send(message.slice(0, -1));
        client.rest = message.slice(-1);
        yield* client.connection.expectSilence(10 * GAP_MS);
        client.rest = '';
        yield* client.ask(message.slice(-1), [reply]);
      }
    },
  ),
];
