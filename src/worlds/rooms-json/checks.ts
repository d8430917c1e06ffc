import { sleep, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { checksOn, mentions, type Caller } from '../engines/rooms/tcp/caller.js';
import { roomChecks } from '../engines/rooms/tcp/checks.js';
import { RoomVisit } from '../engines/rooms/tcp/room-visit.js';
import { RM, RMS, SERVER, fromUser, type Kind, type Message } from './codec.js';
import { protocol } from './protocol.js';
import type { Settings } from './settings.js';

const check = checksOn((context: CheckContext<Settings>) => new RoomVisit(context, protocol));

function* gets(user: Caller<Message>, kind: Kind, text: string, answer: Kind): Script {
  yield* user.expect(
    fromUser(kind, user.name, text),
    `${answer} from SERVER, with bit 31 set`,
    ({ type, fromServer, username }) => type === answer && fromServer && username === SERVER,
  );
}

function* forwarded(user: Caller<Message>, kind: Kind, from: string, wanted: string): Script {
  yield* user.hear(
    `${kind} from ${from} with "${wanted}", and bit 31 clear`,
    ({ type, fromServer, username, text }) =>
      type === kind && !fromServer && username === from && text === wanted,
  );
}

export const checks: readonly Check<Settings>[] = [
  check('rooms/life', 'Each answer has the request’s bit, and bit 31', function* (visit) {
    const ann = yield* visit.outsider();
    for (const kind of ['create', 'listMembers', 'leave', 'join'] as const) {
      yield* gets(ann, kind, visit.room, kind);
    }
  }),
  check('errors/duplicate', 'A room cannot be created twice', function* (visit) {
    yield* gets(yield* visit.member(), 'create', visit.room, 'createError');
  }),
  check('errors/no-such-room', 'An unknown room gets the request’s own error', function* (visit) {
    const ann = yield* visit.outsider();
    for (const kind of ['join', 'leave', 'listMembers'] as const) {
      yield* gets(ann, kind, visit.room, `${kind}Error`);
    }
    yield* gets(ann, 'send', `${visit.room}${RMS}hello`, 'sendError');
  }),
  check('errors/not-in-room', 'Sending to a room from outside is an error', function* (visit) {
    yield* visit.member();
    yield* gets(yield* visit.outsider(), 'send', `${visit.room}${RMS}hello`, 'sendError');
  }),
  check('errors/no-such-user', 'Nobody can write to a stranger or themselves', function* (visit) {
    const ann = yield* visit.outsider();
    yield* gets(ann, 'private', `${visit.fresh()}${RMS}hello`, 'privateError');
    yield* gets(ann, 'private', `${ann.name}${RMS}hello`, 'privateError');
  }),
  check('send/several-rooms', 'One request reaches each of its rooms', function* (visit) {
    const [ann, bob, second] = [yield* visit.member(), yield* visit.member(), visit.freshRoom()];
    for (const user of [ann, bob]) yield* visit.enter(user, second);
    ann.send(ann.says.say(`${visit.room}#${second}`, 'both'));
    for (const room of [visit.room, second])
      yield* forwarded(bob, 'send', ann.name, `${room}${RM}both`);
    yield* ann.hearNo('copy for the sender', ({ type }) => type === 'send');
  }),
  check('send/braces', 'Braces and quotes in a text do not end the message', function* (visit) {
    const [ann, bob, text] = [yield* visit.member(), yield* visit.member(), '}{ "\\" }'];
    ann.send(ann.says.say(visit.room, text));
    yield* forwarded(bob, 'send', ann.name, visit.room + RM + text);
  }),
  check('private/namesakes', 'A private message reaches all of that name only', function* (visit) {
    const [ann, bob, eve] = [yield* visit.member(), yield* visit.member(), yield* visit.member()];
    const twin = yield* visit.outsider(bob.name);
    yield* sleep(200);
    ann.send(fromUser('private', ann.name, `${bob.name}${RMS}psst`));
    for (const user of [bob, twin]) yield* forwarded(user, 'private', ann.name, 'psst');
    yield* eve.hearNo('private message for another', mentions('psst'));
  }),
  check('quit/notice', 'A disconnect is told to the room, and closes', function* (visit) {
    const [ann, bob] = [yield* visit.member(), yield* visit.member()];
    bob.send(...bob.says.goodbye);
    yield* ann.hear(
      `a disconnect that names ${bob.name} and ${visit.room}`,
      ({ type, text }) =>
        type === 'disconnect' && text.includes(bob.name) && text.includes(visit.room),
    );
    yield* bob.expectClose();
  }),
  check('quit/dropped', 'A broken connection is told to the room', function* (visit) {
    const [ann, bob] = [yield* visit.member(), yield* visit.member()];
    bob.talk.socket.close();
    yield* ann.hear(`a notice about ${bob.name}`, mentions(bob.name));
  }),
  ...roomChecks(protocol),
];
