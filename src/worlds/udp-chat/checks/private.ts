import type { Check, Script } from '../../checking/check.js';
import { party, type Guest, type Party } from './guest.js';

const SECRET = { type: 'message', isPrivate: true, text: 'Rebonjour' } as const;

function* invited(all: Party, isDirect = false): Script<[Guest, Guest]> {
  const [sheng, lucy] = [yield* all.connect(), yield* all.connect()];
  yield* sheng.ask({ type: 'invite', text: `${sheng.name},${lucy.name}` }, 'offerModes');
  yield* sheng.tell({ type: 'chooseMode', isDirect });
  yield* lucy.hear('invite');
  return [sheng, lucy];
}

function* inChat(all: Party, isDirect = false): Script<[Guest, Guest]> {
  const [sheng, lucy] = yield* invited(all, isDirect);
  lucy.send({ type: 'accept' });
  yield* sheng.hear('invitationValid');
  return [sheng, lucy];
}

export const privateChecks: Check[] = [
  party('invite/unknown-name', 'Inviting a name that nobody has gets type 14', function* (all) {
    const sheng = yield* all.connect();
    yield* sheng.ask({ type: 'invite', text: `${sheng.name},nobody at all` }, 'sendInvalid');
  }),
  party('invite/refused', 'One who refuses stays in the public room', function* (all) {
    const [, lucy] = yield* invited(all);
    yield* lucy.tell({ type: 'refuse' });
    const bob = yield* all.connect();
    yield* bob.tell({ type: 'message', text: 'Bonjour' });
    yield* lucy.hear('broadcast', bob.name);
  }),
  party('invite/decentralised', 'A decentralised chat is confirmed too', function* (all) {
    yield* inChat(all, true);
  }),
  party('private/relay', 'A private message reaches the chat alone', function* (all) {
    const [[sheng, lucy], bob] = [yield* inChat(all), yield* all.connect()];
    yield* sheng.tell(SECRET);
    yield* lucy.hear('broadcast', SECRET.text);
    yield* bob.hearNo('broadcast', sheng.name);
  }),
  party('private/deaf-to-public', 'Public messages stay out of a chat', function* (all) {
    const [[sheng], bob] = [yield* inChat(all), yield* all.connect()];
    yield* bob.tell({ type: 'message', text: 'Bonjour' });
    yield* sheng.hearNo('broadcast', bob.name);
  }),
  party('private/public-message', 'A public message from a chat gets type 15', function* (all) {
    const [sheng] = yield* inChat(all);
    yield* sheng.ask({ type: 'message', text: 'Bonjour' }, 'publicInPrivate');
  }),
  party('private/last-one', 'A chat with one person left is closed with type 13', function* (all) {
    const [sheng, lucy] = yield* inChat(all);
    yield* sheng.tell({ type: 'quit' });
    yield* lucy.hear('close');
  }),
];
