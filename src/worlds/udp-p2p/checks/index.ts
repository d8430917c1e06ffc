import type { Check, CheckContext } from '../../checking/check.js';
import { checksWith, Mismatch, sleep } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { arranged } from '../../checking/arrange.js';
import { packet, type Packet } from '../codec/index.js';
import { HEARTBEAT_MS, packetOf } from '../rules.js';
import type { Settings } from '../settings.js';
import { TestClient } from './client.js';

const FILE = {
  type: 'file',
  name: 'check.txt',
  bytes: Buffer.from('sent by botworlds check\n'),
} as const;

/** A check within a connection. They take turns, as a node may have one peer at a time. */
const connected = checksWith((context: CheckContext<Settings>) => TestClient.connect(context), {
  alone: true,
  *close(node) {
    node.send(node.next('fin'));
    yield* sleep(50);
  },
});

const own: readonly Check<Settings>[] = [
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
    yield* node.read('err', text.sequence);
    yield* node.deliver(text);
  }),
  connected('text/fragment-size', 'A new fragment size is acknowledged', (node) =>
    node.deliver(node.next('fragmentSize', '512')),
  ),
  connected('file/fragments', 'A file arrives despite damage and copies', function* (node) {
    for (const each of [0, 1, 2, 3].map((index) => packetOf(FILE, 10, index))) {
      if (each.sequence === 2) {
        node.send({ ...each, flip: 0 });
        yield* node.read('err', each.sequence);
        yield* node.deliver(each);
      }
      yield* node.deliver(each);
    }
  }),
  connected('keep-alive/answers', 'A heartbeat is answered', function* (node) {
    node.send(packet('heartbeat', 0));
    yield* node.read('ack');
  }),
  connected('keep-alive/sends', 'Five idle seconds bring a heartbeat', function* (node) {
    const isHeartbeat = ({ type, sequence }: Packet): boolean =>
      sequence === 0 && (type === 'heartbeat' || type === 'ack');
    const waitMs = HEARTBEAT_MS + PATIENCE_MS;
    if (yield* node.tryRead(isHeartbeat, waitMs)) return;
    throw new Mismatch('an ACK with sequence number 0', `none in ${waitMs} ms`);
  }),
  connected('close/fin', 'A FIN is answered with ACK and FIN', function* (node) {
    const fin = node.next('fin');
    const missing = new Set(['ack', 'fin']);
    node.send(fin);
    // One may overtake the other.
    yield* node.tryRead(({ type, ack, sequence }) => {
      if (type === 'fin' || [ack, sequence].includes(fin.sequence)) missing.delete(type);
      return missing.size === 0;
    });
    if (missing.size > 0) throw new Mismatch('ACK and FIN', `no ${[...missing].join(' and no ')}`);
  }),
  connected('junk/truncated', 'Part of a header does not end the connection', function* (node) {
    for (const length of [1, 10]) node.port.send(Buffer.alloc(length, 0x20));
    yield* node.deliver(node.next('lastText', 'still here'));
  }),
];

export const checks = arranged(own, {
  neededBy: { 'text/fragments': 'all', 'text/damaged': ['file'], 'text/duplicate': ['file'] },
  disruptive: ['junk'],
});
