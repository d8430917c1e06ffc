import type { CheckContext } from '../../checking/check.js';
import { Mismatch, sleep, type Script } from '../../checking/script.js';
import { PATIENCE_MS, type TestPort } from '../../checking/sockets.js';
import { decode, encode, following, packet, type Coverage, type Packet } from '../codec/index.js';
import type { Settings } from '../settings.js';

const FIRST = 100;

/** A node that follows a script. */
export class TestClient {
  private sequence = FIRST + 1;

  constructor(
    readonly port: TestPort,
    private readonly coverage: Coverage,
  ) {}

  static *connect(context: CheckContext<Settings>): Script<TestClient> {
    const node = new TestClient(yield* context.openPort(), context.settings.checksum);
    node.send(packet('syn', FIRST));
    const { sequence } = yield* node.read('synAck', FIRST + 1);
    node.send(packet('ack', FIRST + 1, following(sequence)));
    yield* sleep(50);
    return node;
  }

  next(type: Packet['type'], data = ''): Packet {
    return packet(type, ++this.sequence, 0, Buffer.from(data));
  }

  send(each: Packet): void {
    this.port.send(encode(each, this.coverage));
  }

  tryRead(wanted: (each: Packet) => boolean, timeoutMs?: number): Script<Packet | undefined> {
    return this.port.tryPick((bytes) => {
      const message = decode(bytes, this.coverage);
      return 'data' in message && wanted(message) && message;
    }, timeoutMs);
  }

  /** The spec does not say whether the answer to a file's packet has FTR, so either will do. */
  *read(type: Packet['type'], ack?: number, timeoutMs = PATIENCE_MS): Script<Packet> {
    const kinds = { ack: ['fileAck', 'heartbeat'], err: ['fileErr'] };
    const types = [type, ...(type === 'ack' || type === 'err' ? kinds[type] : [])];
    const isWanted = (each: Packet): boolean =>
      types.includes(each.type) && each.ack === (ack ?? each.ack);
    const heard = yield* this.tryRead(isWanted, timeoutMs);
    if (heard) return heard;
    const expected = ack === undefined ? type : `${type} with ack ${ack}`;
    throw new Mismatch(expected, `no such packet with a right checksum in ${timeoutMs} ms`);
  }

  *deliver(each: Packet): Script {
    this.send(each);
    yield* this.read('ack', each.sequence);
  }
}
