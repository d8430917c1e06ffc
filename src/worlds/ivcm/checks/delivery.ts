import { Skip, type Script } from '../../checking/script.js';
import { expectEqual, type Damage } from '../../engines/mesh/checks.js';
import { encrypt, KEY_BYTES, sealKey } from '../codec/cipher.js';
import { bodiesOf, encodeTable, type Kind } from '../codec/index.js';
import { readCertificates, type Certificate } from '../codec/openpgp/certificate.js';
import { check, type TestClient } from './client.js';

/** The node's public key: from the keyring, or else from the node, if it knows how to be asked. */
function* certificateOf(client: TestClient): Script<Certificate> {
  const known = client.context.settings.keyring?.certificates.find(({ id }) => id === client.node);
  if (known) return known;
  const skip = new Skip(
    'it needs the node’s public key in --set keyring=…, and a --set key=… that the node knows',
  );
  for (const body of bodiesOf('keyRequest', client.own.exported))
    if (!(yield* client.offer(body))) throw skip;
  const reply = yield* client.receive('keyReply');
  if (!reply) throw skip;
  const [shown] = readCertificates(reply, 1);
  expectEqual('the key id', shown.id, client.node);
  return shown;
}

/** Starts a session, and sends something under its key. */
function* post(client: TestClient, kind: Kind, plain: Buffer): Script {
  const { secrets } = client.context.host;
  const parties = { from: client.own, to: yield* certificateOf(client) };
  const key = secrets.bytes(KEY_BYTES);
  yield* client.transfer('session', sealKey(key, parties, secrets, client.nowS));
  yield* client.transfer(kind, encrypt(key, plain, secrets));
}

const DAMAGE: Readonly<Record<string, Damage>> = {
  header: (bytes) => bytes.subarray(0, 9),
  type: (bytes) => bytes.fill(0x08, 9, 10),
};

export const deliveryChecks = [
  check(
    'fragments/repeated',
    'A fragment that comes again is acknowledged again, with its own sequence bit',
    function* (client) {
      const table = encodeTable(
        Array.from({ length: 40 }, () => ({ to: client.own.id, distance: 0 })),
      );
      for (const body of bodiesOf('routing', table)) {
        yield* client.deliver(body);
        if (body.type === 'data' && !body.last) yield* client.deliver(body);
      }
    },
  ),
  ...Object.entries(DAMAGE).map(([part, damage]) =>
    check(
      `message/bad-${part}`,
      `A message with a bad ${part} leaves the node serving`,
      function* (client) {
        client.send({ type: 'routingInit', sequence: 0 }, damage);
        yield* client.transfer('routing', encodeTable([{ to: client.own.id, distance: 0 }]));
      },
    ),
  ),
  check(
    'session/text',
    'A signed and encrypted session key is acknowledged, and so is a text under it',
    (client) => post(client, 'text', Buffer.from('This is a check. '.repeat(8))),
  ),
  check('session/file', 'A file is announced, and acknowledged fragment by fragment', (client) =>
    post(client, 'file', client.context.random.bytes(500)),
  ),
];
