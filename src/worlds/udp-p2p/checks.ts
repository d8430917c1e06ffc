import { Mismatch, sleep, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { PATIENCE_MS, type TestPort } from '../checking/sockets.js';
import { decode, encode, following, packet, type Coverage, type Packet } from './codec.js';
import { HEARTBEAT_MS, filePackets } from './rules.js';
import type { Settings } from './settings.js';

const FIRST = 100;

/** A node that follows a script. */
export class Scripted {
  private sequence = FIRST + 1;

  constructor(
    readonly mailbox: TestPort,
    private readonly coverage: Coverage,
  ) {}

  static *connect(context: CheckContext<Settings>): Script<Scripted> {
    const node = new Scripted(yield* context.openPort(), context.settings.checksum);
    node.send(packet('syn', FIRST));
    const { sequence } = yield* node.hear('synAck', FIRST + 1);
    node.send(packet('ack', FIRST + 1, following(sequence)));
    yield* sleep(50);
    return node;
  }

  next(type: Packet['type'], data = ''): Packet {
    return packet(type, ++this.sequence, 0, Buffer.from(data));
  }

  send(each: Packet): void {
    this.mailbox.send(encode(each, this.coverage));
  }

  *tryHear(wanted: (each: Packet) => boolean, timeoutMs = PATIENCE_MS): Script<Packet | undefined> {
    const read = (bytes: Buffer | undefined): Packet | undefined => {
      const message = bytes && decode(bytes, this.coverage);
      return message && 'data' in message && wanted(message) ? message : undefined;
    };
    return read(yield* this.mailbox.tryRead((bytes) => read(bytes) !== undefined, timeoutMs));
  }

  /** The spec does not say whether the answer to a file's packet has FTR, so either will do. */
  *hear(type: Packet['type'], ack?: number, timeoutMs = PATIENCE_MS): Script<Packet> {
    const kinds = { ack: ['fileAck', 'heartbeat'], err: ['fileErr'] };
    const types = [type, ...(type === 'ack' || type === 'err' ? kinds[type] : [])];
    const isWanted = (each: Packet): boolean =>
      types.includes(each.type) && each.ack === (ack ?? each.ack);
    const heard = yield* this.tryHear(isWanted, timeoutMs);
    if (heard) return heard;
    const expected = ack === undefined ? type : `${type} with ack ${ack}`;
    throw new Mismatch(expected, `no such packet with a right checksum in ${timeoutMs} ms`);
  }

  *deliver(each: Packet): Script {
    this.send(each);
    yield* this.hear('ack', each.sequence);
  }
}

/** A check within a connection. They take turns, as a node may have one peer at a time. */
function connected(id: string, rule: string, run: (node: Scripted) => Script): Check<Settings> {
  return {
    id,
    rule,
    alone: true,
    *run(context) {
      const node = yield* Scripted.connect(context);
      try {
        yield* run(node);
      } finally {
        node.send(node.next('fin'));
        yield* sleep(50);
      }
    },
  };
}

export const checks: readonly Check<Settings>[] = [
  {
    ...connected('handshake/answers', 'SYN X is answered with SYN-ACK X+1', () => sleep(0)),
    gate: 'answers',
  },
  connected('text/fragments', 'Each fragment is acknowledged by its number', function* (node) {
    yield* node.deliver(node.next('text', 'Hello, '));
    yield* node.deliver(node.next('lastText', 'world'));
  }),
  connected('text/duplicate', 'A resent packet is acknowledged again', function* (node) {
    const text = node.next('lastText', 'once');
    yield* node.deliver(text);
    yield* node.deliver(text);
  }),
  connected('text/damaged', 'A wrong checksum gets ERR, and the resend ACK', function* (node) {
    const text = node.next('lastText', 'fragile');
    node.send({ ...text, flip: 9 });
    yield* node.hear('err', text.sequence);
    yield* node.deliver(text);
  }),
  connected('text/fragment-size', 'A new fragment size is acknowledged', (node) =>
    node.deliver(node.next('fragmentSize', '512')),
  ),
  connected('file/fragments', 'A file arrives despite damage and copies', function* (node) {
    for (const each of filePackets('check.txt', Buffer.from('sent by botworlds check\n'), 10)) {
      if (each.sequence === 2) {
        node.send({ ...each, flip: 0 });
        yield* node.hear('err', each.sequence);
        yield* node.deliver(each);
      }
      yield* node.deliver(each);
    }
  }),
  connected('keep-alive/answers', 'A heartbeat is answered', function* (node) {
    node.send(packet('heartbeat', 0));
    yield* node.hear('ack');
  }),
  connected('keep-alive/sends', 'Five idle seconds bring a heartbeat', function* (node) {
    const isHeartbeat = ({ type, sequence }: Packet): boolean =>
      sequence === 0 && (type === 'heartbeat' || type === 'ack');
    const waitMs = HEARTBEAT_MS + PATIENCE_MS;
    if (yield* node.tryHear(isHeartbeat, waitMs)) return;
    throw new Mismatch('an ACK with sequence number 0', `none in ${waitMs} ms`);
  }),
  connected('close/fin', 'A FIN is answered with ACK and FIN', function* (node) {
    const fin = node.next('fin');
    const missing = new Set(['ack', 'fin']);
    node.send(fin);
    // One may overtake the other.
    yield* node.tryHear(({ type, ack, sequence }) => {
      if (type === 'fin' || [ack, sequence].includes(fin.sequence)) missing.delete(type);
      return missing.size === 0;
    });
    if (missing.size > 0) throw new Mismatch('ACK and FIN', `no ${[...missing].join(' and no ')}`);
  }),
  connected('junk/truncated', 'Part of a header does not end the connection', function* (node) {
    for (const length of [1, 10]) node.mailbox.send(Buffer.alloc(length, 0x20));
    yield* node.deliver(node.next('lastText', 'still here'));
  }),
];
