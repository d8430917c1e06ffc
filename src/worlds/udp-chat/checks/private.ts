import type { Check } from '../../checking/check.js';
import type { Script } from '../../checking/script.js';
import { check, patient, TIMER_MS, type TestClient, type TestClients } from './client.js';

const SECRET = { type: 'message', isPrivate: true, text: 'Rebonjour' } as const;

function* invited(all: TestClients, isDirect = false): Script<[TestClient, TestClient]> {
  const [sheng, lucy] = [yield* all.connect(), yield* all.connect()];
  yield* sheng.ask({ type: 'invite', text: `${sheng.name},${lucy.name}` }, 'offerModes');
  yield* sheng.request({ type: 'chooseMode', isDirect });
  yield* lucy.read('invite');
  return [sheng, lucy];
}

function* inChat(all: TestClients, isDirect = false): Script<[TestClient, TestClient]> {
  const [sheng, lucy] = yield* invited(all, isDirect);
  lucy.send({ type: 'accept' });
  yield* sheng.read('invitationValid');
  return [sheng, lucy];
}

export const privateChecks: Check[] = [
  check('invite/unknown-name', 'Inviting a name that nobody has gets type 14', function* (all) {
    const sheng = yield* all.connect();
    yield* sheng.ask({ type: 'invite', text: `${sheng.name},nobody at all` }, 'sendInvalid');
  }),
  check('invite/refused', 'One who refuses stays in the public room', function* (all) {
    const [, lucy] = yield* invited(all);
    yield* lucy.request({ type: 'refuse' });
    const bob = yield* all.connect();
    yield* bob.request({ type: 'message', text: 'Bonjour' });
    yield* lucy.read('broadcast', bob.name);
  }),
  check('invite/decentralised', 'A decentralised chat is confirmed too', function* (all) {
    yield* inChat(all, true);
  }),
  check('private/relay', 'A private message reaches the chat alone', function* (all) {
    const [[sheng, lucy], bob] = [yield* inChat(all), yield* all.connect()];
    yield* sheng.request(SECRET);
    yield* lucy.read('broadcast', SECRET.text);
    yield* bob.readNo('broadcast', sheng.name);
  }),
  check('private/deaf-to-public', 'Public messages stay out of a chat', function* (all) {
    const [[sheng], bob] = [yield* inChat(all), yield* all.connect()];
    yield* bob.request({ type: 'message', text: 'Bonjour' });
    yield* sheng.readNo('broadcast', bob.name);
  }),
  check('private/public-message', 'A public message from a chat gets type 15', function* (all) {
    const [sheng] = yield* inChat(all);
    yield* sheng.ask({ type: 'message', text: 'Bonjour' }, 'publicInPrivate');
  }),
  patient(
    check(
      'private/last-one',
      'A chat with one person left is closed with type 13',
      function* (all) {
        const [sheng, lucy] = yield* inChat(all);
        yield* sheng.request({ type: 'quit' });
        yield* lucy.read('close', '', TIMER_MS);
      },
    ),
  ),
];
