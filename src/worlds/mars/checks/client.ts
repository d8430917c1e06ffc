import { endingWith } from '../../../actors/framing.js';
import { quoted } from '../../../actors/printable.js';
import type { Check, CheckContext } from '../../checking/check.js';
import { Mismatch, until, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestConnection } from '../../checking/sockets.js';
import { CRLF, encodeUplink, parseReply, REPLIES, type Reply } from '../codec.js';
import { checksumOf, DEADLINE_MS, sumOf } from '../rules.js';

// In checks a string stands for its Latin-1 bytes.

export const NAME = 'Robot Emil';
export const GAP_MS = 20;
/** Many servers count whole seconds. */
export const DEADLINE_SLACK_MS = 2000;
/** For a check that may last until the 502. */
export const LONG = { timeoutMs: DEADLINE_MS + 15_000 };
/** The spec gives a server no time for a message but that of the whole connection. */
export const LONG_MS = DEADLINE_MS + DEADLINE_SLACK_MS;
/** It is learned that a server's replies are known only by their codes. */
export const OWN_WORDING = 'mars/own-wording';
export const MISWORDED = 'A reply is not worded as in the spec, with CR LF at its end';
/** It ends a keyword, a length, a short photo and a line, whichever the server still waits for. */
export const MORE = `${'?'.repeat(16)} \r\n`;
/** A full accept queue loses a connection silently when the server is the one to speak first. */
const DIALS = 4;
const LEAVING_MS = 300;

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
  /** What would end the message that it has begun. */
  rest = '';

  private constructor(
    readonly connection: TestConnection,
    private readonly context: CheckContext,
  ) {}

  /** Runs a script once the greeting is heard, and then leaves. */
  static *visit(context: CheckContext, script: (client: TestClient) => Script<unknown>): Script {
    let connection = yield* context.connect();
    for (let dials = 1; !(yield* connection.stirs()) && dials < DIALS; dials++) {
      connection.socket.close();
      connection = yield* context.connect();
    }
    const client = new TestClient(connection, context);
    try {
      yield* client.hear(['login']);
      yield* script(client);
    } finally {
      yield* client.leave();
    }
  }

  /** Gives a name and a password in turn, and hears the verdict. */
  *logIn(name = NAME, password = passwordOf(name), verdict: Reply = 'ok'): Script {
    yield* this.ask(name + CRLF, ['askPassword']);
    yield* this.ask(password + CRLF, [verdict]);
  }

  /** These replies come next. After a 500, 501 or 502 the server must close. */
  *hear(replies: readonly Reply[], timeoutMs?: number): Script {
    for (const reply of replies) {
      const expected = quoted(REPLIES[reply] + CRLF);
      if (reply === 'syntaxError') this.rest = MORE;
      const frame = yield* this.connection.read(endingWith('\n'), expected, timeoutMs);
      if (frame.toString('latin1', 0, 3) !== codeOf(reply))
        throw new Mismatch(expected, quoted(frame));
      if (parseReply(frame).type !== reply && !this.context.learned.has(OWN_WORDING))
        throw new Mismatch(expected, quoted(frame), MISWORDED);
      if (codeOf(reply).startsWith('5'))
        yield* diagnosed('It does not just close after an error', this.connection.expectClose());
    }
  }

  *ask(bytes: Buffer | string, replies: readonly Reply[], timeoutMs?: number): Script {
    this.connection.send(bytes);
    yield* this.hear(replies, timeoutMs);
  }

  /** Whether this reply is the next to come. It is left to be heard. */
  *foresees(reply: Reply): Script<boolean> {
    const { connection } = this;
    yield* until(() => connection.unread.length >= 3 || !connection.isOpen, PATIENCE_MS);
    return connection.unread.toString('latin1', 0, 3) === codeOf(reply);
  }

  /** The server has nothing more to say, and still reads the stream where this side does. */
  *expectInStep(): Script {
    yield* this.connection.expectSilence(5 * GAP_MS);
    yield* this.ask(`INFO still here${CRLF}`, ['ok']);
  }

  /** Between two messages, and with an ear for late replies, since anything else kills some servers. */
  private *leave(): Script {
    const { connection, rest } = this;
    if (connection.isOpen && rest) {
      connection.send(rest);
      yield* connection.stirs(LEAVING_MS);
    }
    if (!connection.isOpen) return;
    connection.socket.end();
    yield* connection.closes(LEAVING_MS);
  }
}

const codeOf = (reply: Reply): string => REPLIES[reply].slice(0, 3);

/**
 * Names the fault that a failure of this script shows, unless the failure names its own. There are
 * only seven replies, so what was expected and what came cannot tell one fault from another.
 */
export function* diagnosed(diagnosis: string, script: Script<unknown>): Script {
  try {
    yield* script;
  } catch (error) {
    if (!(error instanceof Mismatch) || error.diagnosis) throw error;
    throw new Mismatch(error.expected, error.got, diagnosis);
  }
}

/** What the failure of a check suggests, and which checks would explain it better. */
export interface Fault {
  readonly diagnosis: string;
  readonly needs: readonly string[];
}

type Steps = (client: TestClient, context: CheckContext) => Script<unknown>;

/** A check that begins with a robot that has been greeted. */
export function greeted(id: string, rule: string, fault: Fault, steps: Steps): Check {
  return {
    id,
    rule,
    needs: fault.needs.filter((other) => other !== id),
    run: (context) =>
      TestClient.visit(context, (client) => diagnosed(fault.diagnosis, steps(client, context))),
  };
}

/** A check that begins with a robot that has logged in. */
export function loggedIn(id: string, rule: string, fault: Fault, steps: Steps): Check {
  return greeted(id, rule, fault, function* (client, context) {
    yield* client.logIn();
    yield* steps(client, context);
  });
}
