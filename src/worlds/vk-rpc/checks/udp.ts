import type { Check } from '../../checking/check.js';
import { checksWith, Mismatch, Skip } from '../../checking/script.js';
import { encodeInvocation } from '../codec/functions.js';
import { describe } from '../codec/index.js';
import { acknowledges, inRange, type Datagram } from '../codec/udp/index.js';
import type { Settings } from '../settings.js';
import { dialUdp, openUdp, type UdpTestClient } from './udp-client.js';

const QUIET_MS = 700;
const THREE_PARTS = { body: encodeInvocation({ name: 'echo', text: Buffer.alloc(3000, 'x') }) };

const carries = (seq: number) => (each: Datagram) => each.parts.some((part) => part.seq === seq);
const acks = (seq: number) => (each: Datagram) => acknowledges(each.acks)(seq);

const earlierLife = ({ association }: UdpTestClient) =>
  association.with({ ...association.remote, pid: 1, utime: 1 });

const dialled = checksWith(dialUdp);
const opened = checksWith(openUdp);

export const udpChecks: Check<Settings>[] = [
  opened(
    'udp/hash',
    'The server names the connection by its hash once the client has',
    function* (raw) {
      raw.send({ parts: raw.partsOf() });
      const { route } = yield* raw.expect('the second answer', carries(1));
      if (!('hash' in route)) throw new Mismatch('the hash', 'pids');
    },
  ),
  opened(
    'udp/duplicate',
    'A part that comes twice is acknowledged again, and not run again',
    function* (raw) {
      const parts = raw.partsOf();
      raw.send({ parts });
      yield* raw.expect('the answer', carries(1));
      raw.send({ acks: { prefix: 1 } });
      yield* raw.tryRead(() => false, QUIET_MS);
      raw.send({ parts });
      const ack = yield* raw.expect('another ack', acks(1));
      const again = carries(2)(ack) ? ack : yield* raw.tryRead(carries(2), QUIET_MS);
      if (again) throw new Mismatch('one answer', `a second: ${describe(again)}`);
    },
  ),
  opened('udp/resend', 'A part that is not acknowledged is sent again', function* (raw) {
    raw.send({ parts: raw.partsOf() });
    yield* raw.expect('the answer', carries(1));
    yield* raw.expect('the answer again', carries(1));
  }),
  opened(
    'udp/gap',
    'A gap is asked for in a resend request, and the parts are joined once it is filled',
    function* (raw) {
      const parts = raw.partsOf(THREE_PARTS);
      for (const part of parts.slice(1).reverse()) raw.send({ parts: [part] });
      yield* raw.expect(
        'a resend request for part 1',
        ({ notice }) =>
          notice?.type === 'resendRequest' && notice.ranges.some((gap) => inRange(1, gap)),
      );
      raw.send({ parts: parts.slice(0, 1) });
      yield* raw.expect('the answer', carries(1));
    },
  ),
  opened(
    'udp/wrong-checksum',
    'A datagram with a wrong checksum is dropped, and the connection goes on',
    function* (raw) {
      const parts = raw.partsOf();
      raw.port.send(Buffer.concat([raw.seal({ parts }).subarray(0, -4), Buffer.alloc(4)]));
      if (yield* raw.tryRead(acks(1), QUIET_MS)) throw new Mismatch('no ack', 'an ack');
      raw.send({ parts });
      yield* raw.expect('the answer', carries(1));
    },
  ),
  dialled('obsolete/hash', 'An unknown hash is answered with obsoleteHash', function* (raw) {
    const association = earlierLife(raw);
    raw.send({ parts: raw.partsOf() }, association);
    yield* raw.expect(
      'obsoleteHash with that hash',
      ({ notice }) => notice?.type === 'obsoleteHash' && notice.hash === association.hash,
    );
  }),
  dialled(
    'obsolete/pid',
    'A pid of an earlier life of the server is answered with obsoletePid',
    function* (raw) {
      raw.send({ parts: raw.partsOf() }, earlierLife(raw), false);
      yield* raw.expect(
        'obsoletePid with that pid',
        ({ notice }) => notice?.type === 'obsoletePid' && notice.obsolete.utime === 1,
      );
    },
  ),
  {
    id: 'obsolete/generation',
    rule: 'An earlier generation is not served, and is answered with obsoleteGeneration',
    *run(context) {
      const raw = yield* openUdp(context, 5);
      raw.send({ parts: raw.partsOf() }, raw.association.with(raw.association.remote, 4), false);
      const reply = yield* raw.tryRead(
        (each) => Boolean(each.notice) || acks(1)(each),
        2 * QUIET_MS,
      );
      if (!reply) throw new Skip('it is dropped in silence, as a late copy may be');
      if (reply.notice?.type !== 'obsoleteGeneration' || reply.notice.generation !== 5) {
        throw new Mismatch('obsoleteGeneration with 5', describe(reply));
      }
    },
  },
];
