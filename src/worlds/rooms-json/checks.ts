import type { Check } from '../checking/check.js';
import type { Script } from '../checking/script.js';
import { arranged } from '../checking/arrange.js';
import { mentions, type TestClient } from '../engines/rooms/checks/client.js';
import { checksOn, RoomCheckContext } from '../engines/rooms/checks/context.js';
import { DISRUPTIVE_IN_ROOMS, NEEDED_IN_ROOMS, roomChecks } from '../engines/rooms/checks/index.js';
import { fromUser, RM, RMS, SERVER, type Kind, type Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import type { Settings } from './settings.js';

const check = checksOn(RoomCheckContext<Settings, Message>, protocol);

function* gets(user: TestClient<Message>, kind: Kind, text: string, answer: Kind): Script {
  yield* user.expect(
    fromUser(kind, user.name, text),
    `${answer} from SERVER, with bit 31 set`,
    ({ type, fromServer, username }) => type === answer && fromServer && username === SERVER,
  );
}

function forwarded(
  user: TestClient<Message>,
  kind: Kind,
  from: string,
  ...texts: string[]
): Script<Message> {
  return user.hear(
    `${kind} from ${from} with "${texts.join('" or "')}", and bit 31 clear`,
    ({ type, fromServer, username, text }) =>
      type === kind && !fromServer && username === from && texts.includes(text),
  );
}

const own: readonly Check<Settings>[] = [
  check('rooms/life', 'Each answer has the request’s bit, and bit 31', function* (chat) {
    const [ann, bob] = [yield* chat.outsider(), yield* chat.outsider()];
    // The first stays, since a server may forget an empty room.
    yield* gets(ann, 'create', chat.room, 'create');
    for (const kind of ['join', 'listMembers', 'leave'] as const) {
      yield* gets(bob, kind, chat.room, kind);
    }
  }),
  check('errors/duplicate', 'A room cannot be created twice', function* (chat) {
    yield* gets(yield* chat.member(), 'create', chat.room, 'createError');
  }),
  check('errors/no-such-room', 'An unknown room gets the request’s own error', function* (chat) {
    const ann = yield* chat.outsider();
    for (const kind of ['join', 'leave', 'listMembers'] as const) {
      yield* gets(ann, kind, chat.room, `${kind}Error`);
    }
    yield* gets(ann, 'send', `${chat.room}${RMS}hello`, 'sendError');
  }),
  check('errors/not-in-room', 'Sending to a room from outside is an error', function* (chat) {
    yield* chat.member();
    yield* gets(yield* chat.outsider(), 'send', `${chat.room}${RMS}hello`, 'sendError');
  }),
  check('errors/no-such-user', 'Nobody can write to a stranger or themselves', function* (chat) {
    const ann = yield* chat.outsider();
    yield* gets(ann, 'private', `${chat.fresh()}${RMS}hello`, 'privateError');
    yield* gets(ann, 'private', `${ann.name}${RMS}hello`, 'privateError');
  }),
  check('send/several-rooms', 'One request reaches each of its rooms', function* (chat) {
    const [ann, bob, second] = [yield* chat.member(), yield* chat.member(), chat.freshRoom()];
    for (const user of [ann, bob]) yield* chat.enter(user, second);
    ann.send(ann.requests.say(`${chat.room}#${second}`, 'both'));
    const due = new Set([chat.room, second].map((room) => `${room}${RM}both`));
    while (due.size > 0) due.delete((yield* forwarded(bob, 'send', ann.name, ...due)).text);
    yield* ann.hearNo('copy for the sender', ({ type }) => type === 'send');
  }),
  check('send/braces', 'Braces and quotes in a text do not end the message', function* (chat) {
    const [ann, bob, text] = [yield* chat.member(), yield* chat.member(), '}{ "\\" }'];
    ann.send(ann.requests.say(chat.room, text));
    yield* forwarded(bob, 'send', ann.name, chat.room + RM + text);
  }),
  check('private/namesakes', 'A private message reaches all of that name only', function* (chat) {
    const [ann, bob, eve] = [yield* chat.member(), yield* chat.member(), yield* chat.member()];
    const twin = yield* chat.outsider(bob.name);
    // A server may enforce unique names (section 8), and has no word for that but to hang up.
    yield* twin.ask(twin.requests.rooms);
    const isTurnedAway = chat.settings.uniqueNames && !twin.connection.isOpen;
    ann.send(fromUser('private', ann.name, `${bob.name}${RMS}psst`));
    for (const user of isTurnedAway ? [bob] : [bob, twin])
      yield* forwarded(user, 'private', ann.name, 'psst');
    yield* eve.hearNo('private message for another', mentions('psst'));
  }),
  check('quit/notice', 'A disconnect is told to the room, and closes', function* (chat) {
    const [ann, bob] = [yield* chat.member(), yield* chat.member()];
    bob.send(...bob.requests.goodbye);
    yield* ann.hear(
      `a disconnect that names ${bob.name} and ${chat.room}`,
      ({ type, text }) =>
        type === 'disconnect' && text.includes(bob.name) && text.includes(chat.room),
    );
    yield* bob.expectClose();
  }),
  check('quit/dropped', 'A broken connection is told to the room', function* (chat) {
    const [ann, bob] = [yield* chat.member(), yield* chat.member()];
    bob.connection.socket.close();
    yield* ann.hear(`a notice about ${bob.name}`, mentions(bob.name));
  }),
];

export const checks = arranged([...own, ...roomChecks(protocol)], {
  neededBy: {
    'rooms/life': 'all',
    ...NEEDED_IN_ROOMS,
    'lists/members': ['lists/after-a-drop', 'delivery', 'framing', 'send', 'private', 'quit'],
    'delivery/members': [
      'delivery',
      'framing',
      'send',
      'private',
      'errors/no-such-room',
      'errors/not-in-room',
    ],
    'private/namesakes': ['errors/no-such-user'],
    'quit/notice': ['quit/dropped'],
  },
  disruptive: [...DISRUPTIVE_IN_ROOMS, 'quit/dropped'],
});
