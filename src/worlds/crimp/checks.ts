import type { Check } from '../checking/check.js';
import { Skip, type Script } from '../checking/script.js';
import { arranged } from '../checking/arrange.js';
import { mentions, type TestClient } from '../engines/rooms/checks/client.js';
import { checksOn, RoomCheckContext } from '../engines/rooms/checks/context.js';
import { DISRUPTIVE_IN_ROOMS, NEEDED_IN_ROOMS, roomChecks } from '../engines/rooms/checks/index.js';
import { command, type Code, type Message } from './codec/index.js';
import { protocol } from './codec/protocol.js';
import type { Settings } from './settings.js';

const check = checksOn(RoomCheckContext<Settings, Message>, protocol);

/** The answer to a command is one of these. */
function* gets(user: TestClient<Message>, code: Code, room: string, ...texts: string[]): Script {
  const request = command(code, user.name, room, code === 'POST' ? 'hello there' : '');
  yield* user.expect(request, texts.join(' or '), ({ text }) => texts.includes(text));
}

const own: readonly Check<Settings>[] = [
  // First, since the rooms that the others make last.
  check('errors/no-rooms', 'LSRM without rooms gets ERR_NOROOMS', function* (chat) {
    const ann = yield* chat.outsider();
    const [answer] = yield* ann.ask(ann.requests.rooms);
    if (answer?.text && !/^ERR/.test(answer.text)) throw new Skip('the server has rooms already');
    yield* ann.expect(ann.requests.rooms, 'ERR_NOROOMS', ({ text }) =>
      /^(ERR_NOROOMS$|(?!ERR).)/.test(text),
    );
  }),
  check('rooms/life', 'A room is made, joined, posted in and left, with OK', function* (chat) {
    const ann = yield* chat.outsider();
    for (const code of ['CTRM', 'JOIN', 'POST', 'LEAV'] as const) {
      // Whether CTRM also joins is left open.
      const also = code === 'JOIN' ? ['ERR_ALREADYJOINED'] : [];
      yield* gets(ann, code, chat.room, `OK_${code}`, ...also);
    }
  }),
  check('rooms/lasting', 'A room outlives its members, and keeps its posts', function* (chat) {
    const [ann, bob] = [yield* chat.member(), yield* chat.outsider()];
    yield* gets(ann, 'POST', chat.room, 'OK_POST');
    yield* gets(ann, 'LEAV', chat.room, 'OK_LEAV');
    yield* gets(bob, 'LSMB', chat.room, 'ERR_ROOMEMPTY', 'Room Empty.', 'Room Empty');
    yield* gets(bob, 'JOIN', chat.room, 'OK_JOIN');
    yield* bob.expect(command('RETV', bob.name, chat.room), 'the post', mentions('hello there'));
  }),
  check('errors/duplicate', 'A second CTRM gets ERR_DUPLICATEROOM', function* (chat) {
    yield* gets(yield* chat.member(), 'CTRM', chat.room, 'ERR_DUPLICATEROOM');
  }),
  check('errors/already-joined', 'A second JOIN gets ERR_ALREADYJOINED', function* (chat) {
    yield* gets(yield* chat.member(), 'JOIN', chat.room, 'ERR_ALREADYJOINED');
  }),
  check('errors/no-messages', 'RETV before any post gets ERR_NOMESSAGES', function* (chat) {
    yield* gets(yield* chat.member(), 'RETV', chat.room, 'ERR_NOMESSAGES');
  }),
  check('errors/no-such-room', 'An unknown room gets ERR_NONEXISTENTROOM', function* (chat) {
    const ann = yield* chat.outsider();
    for (const code of ['JOIN', 'LEAV', 'LSMB', 'POST', 'RETV'] as const) {
      yield* gets(ann, code, chat.room, 'ERR_NONEXISTENTROOM');
    }
  }),
  check('errors/not-in-room', 'An outsider gets ERR_NOTINROOM', function* (chat) {
    yield* gets(yield* chat.member(), 'POST', chat.room, 'OK_POST');
    const eve = yield* chat.outsider();
    for (const code of ['LEAV', 'POST', 'RETV'] as const) {
      yield* gets(eve, code, chat.room, 'ERR_NOTINROOM');
    }
  }),
  check('quit/closes', 'DSCT gets no answer, and the server closes', function* (chat) {
    const ann = yield* chat.outsider();
    ann.send(...ann.requests.goodbye);
    yield* ann.connection.expectClose();
  }),
];

export const checks = arranged([...own, ...roomChecks(protocol)], {
  neededBy: {
    'rooms/life': 'all',
    'errors/not-in-room': [
      'delivery/nobody-else',
      'delivery/from-outside',
      'delivery/after-leaving',
    ],
    ...NEEDED_IN_ROOMS,
    'delivery/members': ['delivery', 'framing', 'rooms/lasting'],
    'delivery/after-leaving': ['rooms/lasting'],
  },
  disruptive: DISRUPTIVE_IN_ROOMS,
});
