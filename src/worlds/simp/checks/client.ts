import { Mismatch, sleep, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestPort } from '../../checking/sockets.js';
import { decode, encode, type Kind, type Packet } from '../codec.js';

export const QUIET_MS = 500;

/** A user who follows a script. */
export class TestClient {
  constructor(readonly port: TestPort) {}

  send(type: Kind, sequence: number, text = ''): void {
    this.port.send(encode({ type, sequence, user: 'checker', text }));
  }

  *tryRead(type: Kind, timeoutMs = PATIENCE_MS): Script<Packet | undefined> {
    const bytes = yield* this.port.tryRead((read) => decode(read).type === type, timeoutMs);
    const message = bytes && decode(bytes);
    return message?.type === type ? message : undefined;
  }

  *read(type: Kind, sequence?: number, timeoutMs = PATIENCE_MS): Script<Packet> {
    const packet = yield* this.tryRead(type, timeoutMs);
    const expected = sequence === undefined ? type : `${type} ${sequence}`;
    if (!packet) throw new Mismatch(expected, `no well-formed ${type} in ${timeoutMs} ms`);
    if (packet.sequence !== (sequence ?? packet.sequence)) {
      throw new Mismatch(expected, `${type} ${packet.sequence}`);
    }
    return packet;
  }

  *readNo(type: Kind): Script {
    if (yield* this.tryRead(type, QUIET_MS)) throw new Mismatch(`no ${type}`, `one`);
  }

  *open(): Script {
    this.send('syn', 0);
    this.send('ack', (yield* this.read('synAck')).sequence);
    // A server may handle datagrams in threads of their own.
    yield* sleep(100);
  }

  *say(sequence: number, text: string): Script {
    this.send('chat', sequence, text);
    yield* this.read('ack', sequence);
  }
}
