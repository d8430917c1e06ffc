import { quoted } from '../../actors/printable.js';
import type { Check } from '../checking/check.js';
import { Mismatch, Skip, type Script } from '../checking/script.js';
import { arranged } from '../checking/arrange.js';
import { mentions, type TestClient } from '../engines/rooms/checks/client.js';
import { checksOn, RoomCheckContext } from '../engines/rooms/checks/context.js';
import { DISRUPTIVE_IN_ROOMS, NEEDED_IN_ROOMS, roomChecks } from '../engines/rooms/checks/index.js';
import { command, type Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import { DECRYPTED, PRIVATE_KEY, PUBLIC_KEY, replyText, type Reply } from './codec/replies.js';
import type { Settings } from './settings.js';

const check = checksOn(RoomCheckContext<Settings, Message>, protocol);

/** The spec's SPACE is one or more. */
function hearsText(user: TestClient<Message>, ...wanted: string[]): Script<Message> {
  return user.hear(`"${wanted.join('" or "')}"`, ({ text }) =>
    wanted.includes(text.replace(/ +/g, ' ')),
  );
}

/** The answer is the spec's text, to the letter. */
function* gets(user: TestClient<Message>, request: Message, ...replies: Reply[]): Script {
  user.send(request);
  yield* hearsText(user, ...replies.map((reply) => replyText(reply, request)));
}

const refused = (id: string, request: Message, reply: Reply, when: string): Check<Settings> =>
  check(id, `${when} gets ${reply}`, function* (chat) {
    yield* gets(yield* request.type === 'NICK' ? chat.connect() : chat.outsider(), request, reply);
  });

const own: readonly Check<Settings>[] = [
  check('nick/accepted', 'A free nick of letters and digits is not refused', function* (chat) {
    const ann = yield* chat.connect();
    const answer = yield* ann.ask(command('NICK', [ann.name]));
    const error = answer.find(({ text }) => text.startsWith('Error'));
    if (error) throw new Mismatch('no error', quoted(error.text));
  }),
  refused('nick/none', command('NICK'), 'ERR_NONICKNAMEGIVEN', 'NICK alone'),
  refused(
    'nick/too-long',
    command('NICK', ['elevenchars']),
    'ERR_EXCEEDNICKMAXLENGTH',
    'A nick of 11',
  ),
  refused('nick/erroneous', command('NICK', ['a-b']), 'ERR_ERRONEUSNICKNAME', 'A nick with a dash'),
  check('nick/in-use', 'A nick is refused while somebody has it', function* (chat) {
    const [ann, eve] = [yield* chat.member(), yield* chat.connect()];
    yield* gets(eve, command('NICK', [ann.name]), 'ERR_NICKNAMEINUSE');
  }),
  check('nick/change', 'A second NICK changes the nick', function* (chat) {
    const [ann, bob, nick] = [yield* chat.member(), yield* chat.member(), chat.fresh()];
    yield* ann.ask(command('NICK', [nick]));
    ann.send(ann.requests.say(chat.room, 'hello'));
    yield* hearsText(bob, `${chat.room} ${nick} :hello`);
  }),
  refused('rooms/no-name', command('JOIN'), 'ERR_NEEDMOREPARAMS', 'JOIN alone'),
  refused('rooms/no-hash', command('JOIN', ['hack']), 'ERR_NOSUCHROOM', 'A room without #'),
  refused(
    'rooms/too-long',
    command('JOIN', ['#'.padEnd(256, 'a')]),
    'ERR_EXCEEDROOMMAXLENGTH',
    'A room of 256',
  ),
  check('rooms/names', 'JOIN is answered with the room and its nicks', function* (chat) {
    const [ann, bob] = [yield* chat.member(), yield* chat.outsider()];
    yield* bob.expect(
      bob.requests.join(chat.room),
      `"${chat.room} ${ann.name} ${bob.name}"`,
      ({ text }) => text.startsWith(`${chat.room} `) && text.includes(ann.name),
    );
  }),
  check('rooms/wiped', 'A room goes with its last member', function* (chat) {
    const ann = yield* chat.member();
    yield* ann.ask(ann.requests.leave(chat.room));
    for (const type of ['LIST', 'USERS'] as const) {
      yield* gets(ann, command(type, [chat.room]), 'ERR_NOSUCHROOM');
    }
    yield* gets(ann, ann.requests.leave(chat.room), 'ERR_NOSUCHROOM', 'ERR_NOTINROOM');
  }),
  check('rooms/outsider', 'An outsider can neither leave nor send', function* (chat) {
    yield* chat.member();
    const eve = yield* chat.outsider();
    yield* gets(eve, eve.requests.leave(chat.room), 'ERR_NOTINROOM');
    yield* gets(eve, eve.requests.say(chat.room, 'hello'), 'ERR_CANNOTSENDTOROOM');
  }),
  check('rooms/no-text', 'SEND without a text gets ERR_NOTEXTTOSEND', function* (chat) {
    const ann = yield* chat.member();
    yield* gets(ann, ann.requests.say(chat.room, ''), 'ERR_NOTEXTTOSEND');
  }),
  check('private/whisper', 'A whisper reaches one user only', function* (chat) {
    const [ann, bob, eve] = [yield* chat.member(), yield* chat.member(), yield* chat.member()];
    ann.send(command('WHISPER', [bob.name], 'psst'));
    yield* bob.hear('the whisper', mentions('psst'));
    yield* eve.hearNo('whisper for another', mentions('psst'));
  }),
  check('private/secure', 'SECURE hides a text, and DECRYPT shows it', function* (chat) {
    const [ann, bob] = [yield* chat.member(), yield* chat.member()];
    const pair = (yield* bob.ask(command('KEYGEN'))).map(({ text }) => text).join('\n');
    const keyOf = (label: string): string => new RegExp(`${label}(\\S+)`).exec(pair)?.[1] ?? '';
    if (!keyOf(PUBLIC_KEY)) throw new Skip('KEYGEN gave no public key that fits in a word');
    ann.send(command('SECURE', [bob.name, keyOf(PUBLIC_KEY)], 'a secret'));
    const ciphertextIn = ({ text }: Message): string | undefined => /[\w+/=]{40,}$/.exec(text)?.[0];
    const sealed = yield* bob.hear('a ciphertext', (line) => ciphertextIn(line) !== undefined);
    bob.send(command('DECRYPT', [keyOf(PRIVATE_KEY)], ciphertextIn(sealed)));
    yield* hearsText(bob, `${DECRYPTED}a secret`);
  }),
  check('quit/closes', 'QUIT closes the connection', function* (chat) {
    const ann = yield* chat.outsider();
    ann.send(...ann.requests.goodbye);
    yield* ann.expectClose();
  }),
];

export const checks = arranged([...own, ...roomChecks(protocol)], {
  neededBy: {
    'nick/accepted': 'all',
    'nick/none': [
      'nick/too-long',
      'nick/erroneous',
      'nick/in-use',
      'rooms/no-name',
      'rooms/no-hash',
      'rooms/too-long',
      'rooms/wiped',
      'rooms/outsider',
      'rooms/no-text',
    ],
    'rooms/names': [
      'nick/in-use',
      'nick/change',
      'rooms',
      'private',
      'delivery',
      'lists',
      'framing',
    ],
    ...NEEDED_IN_ROOMS,
    'delivery/members': [
      'delivery',
      'framing',
      'private',
      'nick/change',
      'rooms/wiped',
      'rooms/outsider',
    ],
    'rooms/outsider': ['delivery/from-outside'],
    'delivery/after-leaving': ['rooms/wiped'],
    'private/whisper': ['private/secure'],
  },
  disruptive: DISRUPTIVE_IN_ROOMS,
});
