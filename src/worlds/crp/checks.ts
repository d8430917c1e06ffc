import { Mismatch, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { Visit, checksOn, type Caller } from '../engines/rooms/tcp/caller.js';
import { messageOf, type Message } from './codec.js';
import { protocol } from './protocol.js';
import type { Settings } from './settings.js';

type User = Caller<Message>;
type Call = Pick<Message, 'session' | 'source' | 'target'>;

const password = 'Secret123';
const check = checksOn((context: CheckContext<Settings>) => new Visit(context, protocol));
const account = (type: Message['type'], user: string): Message =>
  messageOf(type, { user, password });
const is = (type: Message['type']) => (message: Message) => message.type === type;

function* hears(user: User, type: Message['type'], ...statuses: string[]): Script<Message> {
  const message = yield* user.hear(type, is(type));
  if (statuses.length === 0 || statuses.includes(message.status)) return message;
  throw new Mismatch(`${type} with Status=${statuses.join(' or ')}`, `Status=${message.status}`);
}

function* gets(user: User, request: Message, ...statuses: string[]): Script {
  user.send(request);
  yield* hears(user, request.type === 'INVT' ? 'RSP' : request.type, ...statuses);
}

function* signedIn(visit: Visit<Settings, Message>): Script<User> {
  const user = yield* visit.connect();
  yield* gets(user, account('REG', user.name), 'Successful');
  yield* gets(user, account('SIGN', user.name), 'Successful');
  return user;
}

function* invite(from: User, to: User, status: string): Script<Call> {
  const pair = { source: from.name, target: to.name };
  from.send(messageOf('INVT', { ...pair, body: 'a reason' }));
  yield* to.hear(
    'the INVT, with its reason',
    ({ source, body }) => source === from.name && body === 'a reason',
  );
  to.send(messageOf('RSP', { ...pair, status }));
  const { session } = yield* hears(from, 'RSP', status);
  if (status === 'Refused') return { ...pair, session };
  if (!/^S\d{5}$/.test(session))
    throw new Mismatch('a SessionID of S and 5 digits', `"${session}"`);
  yield* to.hear(`RSP with ${session}`, (reply) => reply.session === session);
  return { ...pair, session };
}

function* pair(visit: Visit<Settings, Message>): Script<[User, User, Call]> {
  const [ann, bob] = [yield* signedIn(visit), yield* signedIn(visit)];
  return [ann, bob, yield* invite(ann, bob, 'Accepted')];
}

function* text(from: User, to: User, call: Call, body: string): Script {
  from.send(messageOf('TXT', { ...call, body }));
  yield* to.hear(
    `the TXT in ${call.session}`,
    (got) => got.body === body && got.session === call.session,
  );
}

const answers = check('accounts/answers', 'REG is answered with REG', function* (visit) {
  yield* gets(yield* visit.connect(), account('REG', visit.fresh()));
});

export const checks: readonly Check<Settings>[] = [
  { ...answers, gate: 'answers' },
  check('accounts/illegal', 'REG fails for a taken or illegal id or password', function* (visit) {
    const ann = yield* signedIn(visit);
    const short = messageOf('REG', { user: visit.fresh(), password: '12345' });
    const ids = [ann.name, 'abcd', `${visit.fresh()}xx`, `1${visit.fresh()}`];
    for (const request of [short, ...ids.map((id) => account('REG', id))]) {
      yield* gets(yield* visit.connect(), request, 'Failed');
    }
  }),
  check('accounts/unknown', 'SIGN without an account gets NotExist', function* (visit) {
    yield* gets(yield* visit.connect(), account('SIGN', visit.fresh()), 'NotExist');
  }),
  check('accounts/wrong-password', 'A wrong password gets Failed and a close', function* (visit) {
    const [ann, eve] = [yield* signedIn(visit), yield* visit.connect()];
    yield* gets(eve, messageOf('SIGN', { user: ann.name, password: 'secret123' }), 'Failed');
    yield* eve.expectClose();
  }),
  check(
    'accounts/second-sign-in',
    'A second SIGN sends QUIT to the first client',
    function* (visit) {
      const [ann, twin] = [yield* signedIn(visit), yield* visit.connect()];
      twin.send(account('SIGN', ann.name));
      yield* hears(ann, 'QUIT');
    },
  ),
  check('invitations/unknown', 'Inviting nobody gets NotExist', function* (visit) {
    const ann = yield* signedIn(visit);
    yield* gets(
      ann,
      messageOf('INVT', { source: ann.name, target: visit.fresh() }),
      'NotExist',
      'NotExit',
    );
  }),
  check('invitations/refused', 'A refusal reaches the inviter', function* (visit) {
    yield* invite(yield* signedIn(visit), yield* signedIn(visit), 'Refused');
  }),
  check('sessions/texts', 'Texts of several lines pass both ways', function* (visit) {
    const [ann, bob, call] = yield* pair(visit);
    yield* text(ann, bob, call, 'two\r\nlines');
    yield* text(bob, ann, { ...call, source: bob.name, target: ann.name }, 'and back');
  }),
  check('sessions/several', 'A user has several sessions, kept apart', function* (visit) {
    const [[ann, bob, first], eve] = [yield* pair(visit), yield* signedIn(visit)];
    yield* text(ann, eve, yield* invite(ann, eve, 'Accepted'), 'for eve');
    yield* text(ann, bob, first, 'for bob');
    yield* eve.hearNo('text from another session', is('TXT'));
  }),
  check('sessions/outsider', 'A TXT from outside the session is dropped', function* (visit) {
    const [[, bob, call], eve] = [yield* pair(visit), yield* signedIn(visit)];
    eve.send(
      ...[eve.name, call.source].map((source) => messageOf('TXT', { ...call, source, body: 'x' })),
    );
    yield* bob.hearNo('text from outside the session', is('TXT'));
  }),
  check('sessions/close', 'CLOSE is forwarded, and ends the session', function* (visit) {
    const [ann, bob, call] = yield* pair(visit);
    ann.send(messageOf('CLOSE', call));
    yield* hears(bob, 'CLOSE');
    ann.send(messageOf('TXT', { ...call, body: 'too late' }));
    yield* bob.hearNo('text after CLOSE', is('TXT'));
  }),
  check('sessions/quit', 'QUIT sends CLOSE to each partner', function* (visit) {
    const [ann, bob] = yield* pair(visit);
    ann.send(account('QUIT', ann.name));
    yield* hears(bob, 'CLOSE');
  }),
  check('framing/split', 'A message may arrive in pieces', function* (visit) {
    const ann = yield* visit.connect();
    yield* ann.talk.trickle(ann.format.encode(account('REG', ann.name)), 20, 4);
    yield* hears(ann, 'REG', 'Successful');
  }),
  check('framing/merged', 'Messages in one write are served in order', function* (visit) {
    const ann = yield* visit.connect();
    ann.send(account('REG', ann.name), account('SIGN', ann.name));
    for (const type of ['REG', 'SIGN'] as const) yield* hears(ann, type, 'Successful');
  }),
];
