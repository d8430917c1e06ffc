import { Skip, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { expectEqual } from '../../engines/mesh/hearing.js';
import { KEY_BYTES, encrypt, sealKey } from '../cipher.js';
import { bodiesOf, encodeTable, type Kind } from '../codec.js';
import { readCertificates, type Certificate } from '../openpgp/certificate.js';
import type { Settings } from '../settings.js';
import { Visitor } from './visitor.js';

/** The node's public key: from the keyring, or else from the node, if it knows how to be asked. */
function* certificateOf(visitor: Visitor): Script<Certificate> {
  const known = visitor.context.settings.keyring?.find(({ id }) => id === visitor.node);
  if (known) return known;
  const skip = new Skip(
    'it needs the node’s public key in --set keyring=…, and a --set key=… that the node knows',
  );
  for (const body of bodiesOf('keyRequest', visitor.own.exported))
    if (!(yield* visitor.offer(body))) throw skip;
  const reply = yield* visitor.receive('keyReply');
  if (!reply) throw skip;
  const [shown] = readCertificates(reply, 1);
  expectEqual('the key id', shown.id, visitor.node);
  return shown;
}

/** Starts a session, and sends something under its key. */
function* post(context: CheckContext<Settings>, kind: Kind, plain: Buffer): Script {
  const visitor = yield* Visitor.authenticate(context);
  const { secrets } = context.host;
  const parties = { from: visitor.own, to: yield* certificateOf(visitor) };
  const key = secrets.bytes(KEY_BYTES);
  yield* visitor.transfer('session', sealKey(key, parties, secrets, visitor.nowS));
  yield* visitor.transfer(kind, encrypt(key, plain, secrets));
}

const DAMAGE: Readonly<Record<string, (bytes: Buffer) => Buffer>> = {
  header: (bytes) => bytes.subarray(0, 9),
  type: (bytes) => bytes.fill(0x08, 9, 10),
};

export const deliveryChecks: Check<Settings>[] = [
  {
    id: 'fragments/repeated',
    rule: 'A fragment that comes again is acknowledged again, with its own sequence bit',
    *run(context) {
      const visitor = yield* Visitor.authenticate(context);
      const table = encodeTable(
        Array.from({ length: 40 }, () => ({ to: visitor.own.id, distance: 0 })),
      );
      for (const body of bodiesOf('routing', table)) {
        yield* visitor.deliver(body);
        if (body.type === 'data' && !body.last) yield* visitor.deliver(body);
      }
    },
  },
  ...Object.entries(DAMAGE).map(([part, damage]): Check<Settings> => ({
    id: `message/bad-${part}`,
    rule: `A message with a bad ${part} leaves the node serving`,
    *run(context) {
      const visitor = yield* Visitor.authenticate(context);
      visitor.send({ type: 'routingInit', sequence: 0 }, damage);
      yield* visitor.transfer('routing', encodeTable([{ to: visitor.own.id, distance: 0 }]));
    },
  })),
  {
    id: 'session/text',
    rule: 'A signed and encrypted session key is acknowledged, and so is a text under it',
    run: (context) => post(context, 'text', Buffer.from('This is a check. '.repeat(8))),
  },
  {
    id: 'session/file',
    rule: 'A file is announced, and acknowledged fragment by fragment',
    run: (context) => post(context, 'file', context.random.bytes(500)),
  },
];
