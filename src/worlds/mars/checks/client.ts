import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import { Mismatch, until, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import { encodeUplink, parseReply } from '../codec/index.js';
import { CRLF, REPLIES, type Reply } from '../codec/messages.js';
import { checksumOf, sumOf } from '../rules.js';

// In checks a string stands for its Latin-1 bytes.

export const NAME = 'Robot Emil';
export const GAP_MS = 20;
/** A full accept queue loses a connection silently when the server is the one to speak first. */
const DIALS = 4;

export function passwordOf(name: string): string {
  return String(sumOf(Buffer.from(name, 'latin1')));
}

export function loginOf(name = NAME, password = passwordOf(name)): string {
  return name + CRLF + password + CRLF;
}

export function fotoOf(data: string, sum = checksumOf(Buffer.from(data, 'latin1'))): string {
  const checksum = encodeUplink({ type: 'checksum', sum }).toString('latin1');
  return `FOTO ${data.length} ${data}${checksum}`;
}

/** These replies come next. After a 500, 501 or 502 the server must close. */
export function* hear(
  connection: TestConnection,
  replies: readonly Reply[],
  timeoutMs?: number,
): Script {
  for (const reply of replies) {
    const expected = quoted(REPLIES[reply] + CRLF);
    const frame = yield* connection.read(endingWith('\n'), expected, timeoutMs);
    if (parseReply(frame).type !== reply) throw new Mismatch(expected, quoted(frame));
    if (REPLIES[reply].startsWith('5')) yield* connection.expectClose();
  }
}

export function* greeted(context: CheckContext): Script<TestConnection> {
  for (let dials = 1; ; dials++) {
    const connection = yield* context.connect();
    if (
      (yield* until(() => connection.unread.length > 0 || !connection.isOpen, PATIENCE_MS)) ||
      dials === DIALS
    ) {
      yield* hear(connection, ['login']);
      return connection;
    }
    connection.socket.reset();
  }
}

/** Gives a name and a password in turn, and hears the verdict. */
export function* logIn(
  context: CheckContext,
  name = NAME,
  password = passwordOf(name),
  verdict: Reply = 'ok',
  timeoutMs?: number,
): Script<TestConnection> {
  const connection = yield* greeted(context);
  connection.send(name + CRLF);
  yield* hear(connection, ['askPassword'], timeoutMs);
  connection.send(password + CRLF);
  yield* hear(connection, [verdict]);
  return connection;
}

/** The server has nothing more to say, and still reads the stream where this side does. */
export function* expectInStep(connection: TestConnection): Script {
  yield* connection.expectSilence(5 * GAP_MS);
  connection.send(`INFO still here${CRLF}`);
  yield* hear(connection, ['ok']);
}
