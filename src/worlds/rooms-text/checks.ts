import { Skip, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { checksOn, mentions, type Caller } from '../engines/rooms/tcp/caller.js';
import { roomChecks } from '../engines/rooms/tcp/checks.js';
import { RoomVisit } from '../engines/rooms/tcp/room-visit.js';
import { command, type Message } from './codec.js';
import { protocol } from './protocol.js';
import { DECRYPTED, PRIVATE_KEY, PUBLIC_KEY, replyText, type Reply } from './replies.js';
import type { Settings } from './settings.js';

const check = checksOn((context: CheckContext<Settings>) => new RoomVisit(context, protocol));

/** The answer is the spec's text, to the letter. */
function* gets(user: Caller<Message>, request: Message, reply: Reply): Script {
  const wanted = replyText(reply, request);
  yield* user.expect(request, `"${wanted}"`, ({ text }) => text === wanted);
}

const refused = (id: string, request: Message, reply: Reply, when: string): Check<Settings> =>
  check(id, `${when} gets ${reply}`, function* (visit) {
    yield* gets(
      yield* request.type === 'NICK' ? visit.connect() : visit.outsider(),
      request,
      reply,
    );
  });

export const checks: readonly Check<Settings>[] = [
  refused('nick/none', command('NICK'), 'ERR_NONICKNAMEGIVEN', 'NICK alone'),
  refused(
    'nick/too-long',
    command('NICK', ['elevenchars']),
    'ERR_EXCEEDNICKMAXLENGTH',
    'A nick of 11',
  ),
  refused('nick/erroneous', command('NICK', ['a-b']), 'ERR_ERRONEUSNICKNAME', 'A nick with a dash'),
  check('nick/in-use', 'A nick is refused while somebody has it', function* (visit) {
    const [ann, eve] = [yield* visit.member(), yield* visit.connect()];
    yield* gets(eve, command('NICK', [ann.name]), 'ERR_NICKNAMEINUSE');
  }),
  check('nick/change', 'A second NICK changes the nick', function* (visit) {
    const [ann, bob, nick] = [yield* visit.member(), yield* visit.member(), visit.fresh()];
    yield* ann.ask(command('NICK', [nick]));
    ann.send(ann.says.say(visit.room, 'hello'));
    yield* bob.hear(
      `"${visit.room} ${nick} :hello"`,
      ({ text }) => text === `${visit.room} ${nick} :hello`,
    );
  }),
  refused('rooms/no-name', command('JOIN'), 'ERR_NEEDMOREPARAMS', 'JOIN alone'),
  refused('rooms/no-hash', command('JOIN', ['hack']), 'ERR_NOSUCHROOM', 'A room without #'),
  refused(
    'rooms/too-long',
    command('JOIN', ['#'.padEnd(256, 'a')]),
    'ERR_EXCEEDROOMMAXLENGTH',
    'A room of 256',
  ),
  check('rooms/names', 'JOIN is answered with the room and its nicks', function* (visit) {
    const [ann, bob] = [yield* visit.member(), yield* visit.outsider()];
    yield* bob.expect(
      bob.says.join(visit.room),
      `"${visit.room} ${ann.name} ${bob.name}"`,
      ({ text }) => text.startsWith(`${visit.room} `) && text.includes(ann.name),
    );
  }),
  check('rooms/wiped', 'A room goes with its last member', function* (visit) {
    const ann = yield* visit.member();
    yield* ann.ask(ann.says.leave(visit.room));
    for (const type of ['LIST', 'USERS', 'LEAVE'] as const) {
      yield* gets(ann, command(type, [visit.room]), 'ERR_NOSUCHROOM');
    }
  }),
  check('rooms/outsider', 'An outsider can neither leave nor send', function* (visit) {
    yield* visit.member();
    const eve = yield* visit.outsider();
    yield* gets(eve, eve.says.leave(visit.room), 'ERR_NOTINROOM');
    yield* gets(eve, eve.says.say(visit.room, 'hello'), 'ERR_CANNOTSENDTOROOM');
  }),
  check('rooms/no-text', 'SEND without a text gets ERR_NOTEXTTOSEND', function* (visit) {
    const ann = yield* visit.member();
    yield* gets(ann, ann.says.say(visit.room, ''), 'ERR_NOTEXTTOSEND');
  }),
  check('private/whisper', 'A whisper reaches one user only', function* (visit) {
    const [ann, bob, eve] = [yield* visit.member(), yield* visit.member(), yield* visit.member()];
    ann.send(command('WHISPER', [bob.name], 'psst'));
    yield* bob.hear('the whisper', mentions('psst'));
    yield* eve.hearNo('whisper for another', mentions('psst'));
  }),
  check('private/secure', 'SECURE hides a text, and DECRYPT shows it', function* (visit) {
    const [ann, bob] = [yield* visit.member(), yield* visit.member()];
    const pair = (yield* bob.ask(command('KEYGEN'))).map(({ text }) => text).join('\n');
    const keyOf = (label: string): string => new RegExp(`${label}(\\S+)`).exec(pair)?.[1] ?? '';
    if (!keyOf(PUBLIC_KEY)) throw new Skip('KEYGEN gave no public key that fits in a word');
    ann.send(command('SECURE', [bob.name, keyOf(PUBLIC_KEY)], 'a secret'));
    const ciphertextIn = ({ text }: Message): string | undefined => /[\w+/=]{40,}$/.exec(text)?.[0];
    const sealed = yield* bob.hear('a ciphertext', (line) => ciphertextIn(line) !== undefined);
    const request = command('DECRYPT', [keyOf(PRIVATE_KEY)], ciphertextIn(sealed));
    yield* bob.expect(
      request,
      `"${DECRYPTED}a secret"`,
      ({ text }) => text === `${DECRYPTED}a secret`,
    );
  }),
  check('quit/closes', 'QUIT closes the connection', function* (visit) {
    const ann = yield* visit.outsider();
    ann.send(...ann.says.goodbye);
    yield* ann.expectClose();
  }),
  ...roomChecks(protocol),
];
