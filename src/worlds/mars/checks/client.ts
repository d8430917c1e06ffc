import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import type { CheckContext } from '../../checking/check.js';
import { checksWith, Mismatch, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { CRLF, encodeUplink, parseReply, REPLIES, type Reply } from '../codec.js';
import { checksumOf, sumOf } from '../rules.js';

// In checks a string stands for its Latin-1 bytes.

export const NAME = 'Robot Emil';
export const GAP_MS = 20;
/** A full accept queue loses a connection silently when the server is the one to speak first. */
const DIALS = 4;

export const passwordOf = (name: string): string => String(sumOf(Buffer.from(name, 'latin1')));

export function loginOf(name = NAME): string {
  return name + CRLF + passwordOf(name) + CRLF;
}

export function fotoOf(data: string, sum = checksumOf(Buffer.from(data, 'latin1'))): string {
  const checksum = encodeUplink({ type: 'checksum', sum }).toString('latin1');
  return `FOTO ${data.length} ${data}${checksum}`;
}

/** A scripted robot. */
export class TestClient {
  private constructor(readonly connection: TestConnection) {}

  /** Connects, and hears the greeting. */
  static *greeted(context: CheckContext): Script<TestClient> {
    for (let dials = 1; ; dials++) {
      const connection = yield* context.connect();
      if ((yield* connection.stirs()) || dials === DIALS) {
        const client = new TestClient(connection);
        yield* client.hear(['login']);
        return client;
      }
      connection.socket.reset();
    }
  }

  /** Gives a name and a password in turn, and hears the verdict. */
  static *logIn(
    context: CheckContext,
    name = NAME,
    password = passwordOf(name),
    verdict: Reply = 'ok',
    timeoutMs?: number,
  ): Script<TestClient> {
    const client = yield* TestClient.greeted(context);
    yield* client.ask(name + CRLF, ['askPassword'], timeoutMs);
    yield* client.ask(password + CRLF, [verdict]);
    return client;
  }

  /** These replies come next. After a 500, 501 or 502 the server must close. */
  *hear(replies: readonly Reply[], timeoutMs?: number): Script {
    for (const reply of replies) {
      const expected = quoted(REPLIES[reply] + CRLF);
      const frame = yield* this.connection.read(endingWith('\n'), expected, timeoutMs);
      if (parseReply(frame).type !== reply) throw new Mismatch(expected, quoted(frame));
      if (REPLIES[reply].startsWith('5')) yield* this.connection.expectClose();
    }
  }

  *ask(bytes: Buffer | string, replies: readonly Reply[], timeoutMs?: number): Script {
    this.connection.send(bytes);
    yield* this.hear(replies, timeoutMs);
  }

  /** The server has nothing more to say, and still reads the stream where this side does. */
  *expectInStep(): Script {
    yield* this.connection.expectSilence(5 * GAP_MS);
    yield* this.ask(`INFO still here${CRLF}`, ['ok']);
  }
}

/** A check that begins with a robot that has logged in. */
export const loggedIn = checksWith((context: CheckContext) => TestClient.logIn(context));
