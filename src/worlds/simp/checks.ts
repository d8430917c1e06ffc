import { quoted } from '../../actors/printable.js';
import { Mismatch, Skip, sleep, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { PATIENCE_MS, type TestPort } from '../checking/sockets.js';
import { BUSY, decode, encode, type Kind, type Packet } from './codec.js';
import type { Settings } from './settings.js';

const QUIET_MS = 500;

/** A user who follows a script. */
class Caller {
  constructor(readonly mailbox: TestPort) {}

  send(type: Kind, sequence: number, text = ''): void {
    this.mailbox.send(encode({ type, sequence, user: 'checker', text }));
  }

  *tryHear(type: Kind, timeoutMs = PATIENCE_MS): Script<Packet | undefined> {
    const bytes = yield* this.mailbox.tryRead((read) => decode(read).type === type, timeoutMs);
    const message = bytes && decode(bytes);
    return message?.type === type ? message : undefined;
  }

  *hear(type: Kind, sequence?: number, timeoutMs = PATIENCE_MS): Script<Packet> {
    const packet = yield* this.tryHear(type, timeoutMs);
    const expected = sequence === undefined ? type : `${type} ${sequence}`;
    if (!packet) throw new Mismatch(expected, `no well-formed ${type} in ${timeoutMs} ms`);
    if (packet.sequence !== (sequence ?? packet.sequence)) {
      throw new Mismatch(expected, `${type} ${packet.sequence}`);
    }
    return packet;
  }

  *hearNo(type: Kind): Script {
    if (yield* this.tryHear(type, QUIET_MS)) throw new Mismatch(`no ${type}`, `one`);
  }

  *open(): Script {
    this.send('syn', 0);
    this.send('ack', (yield* this.hear('synAck')).sequence);
    // A server may handle datagrams in threads of their own.
    yield* sleep(100);
  }

  *say(sequence: number, text: string): Script {
    this.send('chat', sequence, text);
    yield* this.hear('ack', sequence);
  }
}

type Dialogue = (caller: Caller, context: CheckContext<Settings>) => Script;

/** A check within a chat. However it ends, it leaves the server free for the next one. */
function inChat(id: string, rule: string, dialogue: Dialogue): Check<Settings> {
  return {
    id,
    rule,
    alone: true,
    *run(context) {
      const caller = new Caller(yield* context.openPort());
      try {
        yield* caller.open();
        yield* dialogue(caller, context);
      } finally {
        caller.send('fin', 0);
        yield* caller.tryHear('ack', QUIET_MS);
      }
    },
  };
}

const CHAT = encode({ type: 'chat', sequence: 0, user: 'checker', text: 'hello' });

export const checks: readonly Check<Settings>[] = [
  {
    ...inChat('handshake/answers', 'A SYN is answered with SYN + ACK', () => sleep(0)),
    gate: 'answers',
  },
  inChat('handshake/busy', 'A third user gets the busy ERR and a FIN', function* (caller, context) {
    const third = new Caller(yield* context.openPort());
    third.send('syn', 0);
    const { text } = yield* third.hear('err');
    if (!text.includes(BUSY)) throw new Mismatch(quoted(BUSY), quoted(text));
    yield* third.hear('fin');
    yield* caller.say(0, 'still here');
  }),
  inChat('chat/alternates', 'Each message is acknowledged with its number', function* (caller) {
    for (const n of [0, 1, 2, 3]) yield* caller.say(n % 2, `message ${n}`);
  }),
  inChat('chat/duplicate', 'A resent message is acknowledged again', function* (caller) {
    yield* caller.say(0, 'once');
    yield* caller.say(0, 'once');
    yield* caller.say(1, 'next');
  }),
  {
    ...inChat('chat/resends', 'An unacknowledged message comes again', function* (caller, context) {
      caller.send('chat', 0, 'please answer');
      const first = yield* caller.tryHear('chat');
      if (!first) throw new Skip('the server does not answer by itself');
      const again = yield* caller.hear('chat', first.sequence, context.settings.timeout * 2);
      if (again.text !== first.text) throw new Mismatch(quoted(first.text), quoted(again.text));
    }),
    timeoutMs: 60_000,
  },
  inChat('chat/stranger', 'A third user cannot speak in the chat', function* (caller, context) {
    const third = new Caller(yield* context.openPort());
    third.send('chat', 0, 'intruding');
    yield* third.hearNo('ack');
    yield* caller.say(0, 'still here');
  }),
  inChat('close/fin', 'A FIN is acknowledged, and frees the user', function* (caller) {
    caller.send('fin', 0);
    yield* caller.hear('ack');
    yield* sleep(100);
    yield* caller.open();
  }),
  inChat('close/stranger', 'A third user’s FIN does not end the chat', function* (caller, context) {
    new Caller(yield* context.openPort()).send('fin', 0);
    yield* sleep(100);
    yield* caller.say(0, 'still here');
  }),
  inChat('junk/truncated', 'A message that is cut short is not acknowledged', function* (caller) {
    for (const length of [1, 38, CHAT.length - 1]) caller.mailbox.send(CHAT.subarray(0, length));
    yield* caller.hearNo('ack');
    yield* caller.say(0, 'still here');
  }),
];
