import type { Check } from '../checking/check.js';
import { Mismatch, type Script } from '../checking/script.js';
import { arranged } from '../checking/arrange.js';
import type { TestClient } from '../engines/rooms/checks/client.js';
import { ChatCheckContext, checksOn } from '../engines/rooms/checks/context.js';
import { messageOf, type Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import type { Settings } from './settings.js';

type CrpClient = TestClient<Message>;
type CrpContext = ChatCheckContext<Settings, Message>;
type Headers = Pick<Message, 'session' | 'source' | 'target'>;

const password = 'Secret123';
const check = checksOn(ChatCheckContext<Settings, Message>, protocol);
const account = (type: Message['type'], user: string): Message =>
  messageOf(type, { user, password });
const is = (type: Message['type']) => (message: Message) => message.type === type;

function* hears(user: CrpClient, type: Message['type'], ...statuses: string[]): Script<Message> {
  const message = yield* user.hear(type, is(type));
  if (statuses.length === 0 || statuses.includes(message.status)) return message;
  throw new Mismatch(`${type} with Status=${statuses.join(' or ')}`, `Status=${message.status}`);
}

function* gets(user: CrpClient, request: Message, ...statuses: string[]): Script {
  user.send(request);
  yield* hears(user, request.type === 'INVT' ? 'RSP' : request.type, ...statuses);
}

function* signedIn(chat: CrpContext): Script<CrpClient> {
  const user = yield* chat.connect();
  yield* gets(user, account('REG', user.name), 'Successful');
  yield* gets(user, account('SIGN', user.name), 'Successful');
  return user;
}

function* invite(from: CrpClient, to: CrpClient, status: string): Script<Headers> {
  const pair = { source: from.name, target: to.name };
  from.send(messageOf('INVT', { ...pair, body: 'a reason' }));
  yield* to.hear(
    'the INVT, with its reason',
    ({ source, body }) => source === from.name && body === 'a reason',
  );
  to.send(messageOf('RSP', { ...pair, status }));
  // The spec gives a rejection no status of its own, and Failed is for any session that is not made.
  const statuses = status === 'Refused' ? [status, 'Failed'] : [status];
  const { session } = yield* hears(from, 'RSP', ...statuses);
  if (status === 'Refused') return { ...pair, session };
  if (!/^S\d{5}$/.test(session))
    throw new Mismatch('a SessionID of S and 5 digits', `"${session}"`);
  yield* to.hear(`RSP with ${session}`, (reply) => reply.session === session);
  return { ...pair, session };
}

function* pair(chat: CrpContext): Script<[CrpClient, CrpClient, Headers]> {
  const [ann, bob] = [yield* signedIn(chat), yield* signedIn(chat)];
  return [ann, bob, yield* invite(ann, bob, 'Accepted')];
}

function* text(from: CrpClient, to: CrpClient, headers: Headers, body: string): Script {
  from.send(messageOf('TXT', { ...headers, body }));
  yield* to.hear(
    `the TXT in ${headers.session}`,
    (got) => got.body === body && got.session === headers.session,
  );
}

const answers = check('accounts/answers', 'REG is answered with REG', function* (chat) {
  yield* gets(yield* chat.connect(), account('REG', chat.fresh()));
});

const own: readonly Check<Settings>[] = [
  { ...answers, gate: 'answers' },
  check('accounts/sign-in', 'A new account can be registered, and signed in to', signedIn),
  check('accounts/illegal', 'REG fails for a taken or illegal id or password', function* (chat) {
    const ann = yield* signedIn(chat);
    const short = messageOf('REG', { user: chat.fresh(), password: '12345' });
    const ids = [ann.name, 'abcd', `${chat.fresh()}xx`, `1${chat.fresh()}`];
    for (const request of [short, ...ids.map((id) => account('REG', id))]) {
      yield* gets(yield* chat.connect(), request, 'Failed');
    }
  }),
  check('accounts/unknown', 'SIGN without an account gets NotExist', function* (chat) {
    yield* gets(yield* chat.connect(), account('SIGN', chat.fresh()), 'NotExist');
  }),
  check('accounts/wrong-password', 'A wrong password gets Failed and a close', function* (chat) {
    const [ann, eve] = [yield* signedIn(chat), yield* chat.connect()];
    yield* gets(eve, messageOf('SIGN', { user: ann.name, password: 'secret123' }), 'Failed');
    yield* eve.expectClose();
  }),
  check(
    'accounts/second-sign-in',
    'A second SIGN sends QUIT to the first client',
    function* (chat) {
      const [ann, twin] = [yield* signedIn(chat), yield* chat.connect()];
      twin.send(account('SIGN', ann.name));
      yield* hears(ann, 'QUIT');
    },
  ),
  check('invitations/unknown', 'Inviting nobody gets NotExist', function* (chat) {
    const ann = yield* signedIn(chat);
    const invitation = messageOf('INVT', { source: ann.name, target: chat.fresh() });
    yield* gets(ann, invitation, 'NotExist', 'NotExit');
  }),
  check('invitations/refused', 'A refusal reaches the inviter', function* (chat) {
    yield* invite(yield* signedIn(chat), yield* signedIn(chat), 'Refused');
  }),
  check('sessions/texts', 'Texts of several lines pass both ways', function* (chat) {
    const [ann, bob, headers] = yield* pair(chat);
    yield* text(ann, bob, headers, 'two\r\nlines');
    yield* text(bob, ann, { ...headers, source: bob.name, target: ann.name }, 'and back');
  }),
  check('sessions/several', 'A user has several sessions, kept apart', function* (chat) {
    const [[ann, bob, first], eve] = [yield* pair(chat), yield* signedIn(chat)];
    yield* text(ann, eve, yield* invite(ann, eve, 'Accepted'), 'for eve');
    yield* text(ann, bob, first, 'for bob');
    yield* eve.hearNo('text from another session', is('TXT'));
  }),
  check('sessions/outsider', 'A TXT from outside the session is dropped', function* (chat) {
    const [[, bob, headers], eve] = [yield* pair(chat), yield* signedIn(chat)];
    const intrusion = messageOf('TXT', { ...headers, body: 'x' });
    eve.send({ ...intrusion, source: eve.name }, intrusion);
    yield* bob.hearNo('text from outside the session', is('TXT'));
  }),
  check('sessions/close', 'CLOSE is forwarded, and ends the session', function* (chat) {
    const [ann, bob, headers] = yield* pair(chat);
    ann.send(messageOf('CLOSE', headers));
    yield* hears(bob, 'CLOSE');
    ann.send(messageOf('TXT', { ...headers, body: 'too late' }));
    yield* bob.hearNo('text after CLOSE', is('TXT'));
  }),
  check('sessions/quit', 'QUIT sends CLOSE to each partner', function* (chat) {
    const [ann, bob] = yield* pair(chat);
    ann.send(account('QUIT', ann.name));
    yield* hears(bob, 'CLOSE');
  }),
  check('framing/split', 'A message may arrive in pieces', function* (chat) {
    const ann = yield* chat.connect();
    yield* ann.connection.trickle(ann.format.encode(account('REG', ann.name)), 20, 4);
    yield* hears(ann, 'REG', 'Successful');
  }),
  check('framing/merged', 'Messages in one write are served in order', function* (chat) {
    const ann = yield* chat.connect();
    ann.send(account('REG', ann.name), account('SIGN', ann.name));
    for (const type of ['REG', 'SIGN'] as const) yield* hears(ann, type, 'Successful');
  }),
  check('framing/sign-and-invite', 'An INVT in one write with SIGN is served', function* (chat) {
    const [ann, bob] = [yield* chat.connect(), yield* signedIn(chat)];
    yield* gets(ann, account('REG', ann.name), 'Successful');
    ann.send(account('SIGN', ann.name), messageOf('INVT', { source: ann.name, target: bob.name }));
    yield* hears(bob, 'INVT');
  }),
  check('framing/last-words', 'A TXT in one write with QUIT is forwarded', function* (chat) {
    const [ann, bob, headers] = yield* pair(chat);
    ann.send(messageOf('TXT', { ...headers, body: 'bye' }), account('QUIT', ann.name));
    for (const type of ['TXT', 'CLOSE'] as const) yield* hears(bob, type);
  }),
];

export const checks = arranged(own, {
  neededBy: {
    'accounts/sign-in': 'all',
    'invitations/refused': [
      'invitations',
      'sessions',
      'accounts/second-sign-in',
      'framing/sign-and-invite',
      'framing/last-words',
    ],
    'sessions/texts': ['sessions', 'framing/last-words'],
    'sessions/quit': ['framing/last-words'],
    'framing/merged': ['framing/sign-and-invite', 'framing/last-words'],
  },
});
