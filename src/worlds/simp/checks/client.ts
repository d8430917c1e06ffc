import { Mismatch, sleep, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestPort } from '../../checking/sockets.js';
import { remember } from '../../engines/recent.js';
import { decode, encode, type Kind, type Packet } from '../codec.js';

export const QUIET_MS = 500;

/** The wait for the partner's turn, since the spec's conversation is synchronous. */
const TURN_MS = 100;
const MAX_UNREAD = 100;

/** A user who follows a script. It acknowledges chat messages whenever it listens. */
export class TestClient {
  acknowledges = true;
  /** A FIN may overtake the ERR that goes with it, so it is kept when it is passed over. */
  private readonly unread: Packet[] = [];

  constructor(readonly port: TestPort) {}

  send(type: Kind, sequence: number, text = ''): void {
    this.port.send(encode({ type, sequence, user: 'checker', text }));
  }

  *tryRead(type: Kind, timeoutMs = PATIENCE_MS): Script<Packet | undefined> {
    const at = this.unread.findIndex((packet) => packet.type === type);
    if (at >= 0) return this.unread.splice(at, 1)[0];
    return yield* this.port.tryPick((bytes) => {
      const packet = decode(bytes);
      if (packet.type === 'malformed') return false;
      if (packet.type === 'chat' && this.acknowledges) this.send('ack', packet.sequence);
      if (packet.type === type) return packet;
      if (packet.type === 'fin') remember(this.unread, packet, MAX_UNREAD);
      return false;
    }, timeoutMs);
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
    yield* this.tryRead('chat', TURN_MS);
  }
}
