import type { Check } from '../checking/check.js';
import { Skip, type Script } from '../checking/script.js';
import { arranged } from '../checking/arrange.js';
import type { TestClient } from '../engines/rooms/checks/client.js';
import { checksOn, RoomCheckContext } from '../engines/rooms/checks/context.js';
import { DISRUPTIVE_IN_ROOMS, NEEDED_IN_ROOMS, roomChecks } from '../engines/rooms/checks/index.js';
import { messageOf, type Message, type Response } from './codec/index.js';
import { login, protocol } from './codec/protocol.js';
import type { Settings } from './settings.js';

const check = checksOn(RoomCheckContext<Settings, Message>, protocol);

/** The answer has the request's type and one of these responses. The spec often names two. */
function* gets(user: TestClient<Message>, request: Message, ...responses: Response[]): Script {
  yield* user.expect(
    request,
    `${request.type} with ${responses.join(' or ')}`,
    ({ type, response }) => type === request.type && responses.includes(response),
  );
}

const own: readonly Check<Settings>[] = [
  check('login/wrong-password', 'A wrong password gets INVALID_LOGIN', function* (chat) {
    const [ann, eve] = [yield* chat.connect(), yield* chat.connect()];
    const [answer] = yield* ann.ask(login(ann.name));
    if (answer?.response !== 'SUCCESS')
      throw new Skip('the server makes no account at a first LOGIN');
    yield* gets(eve, login(ann.name, 'wrong'), 'INVALID_LOGIN');
  }),
  check('channels/echo', 'JOIN, CHAT and LEAVE come back with SUCCESS', function* (chat) {
    const [ann, { room }] = [yield* chat.outsider(), chat];
    for (const request of [
      ann.requests.join(room),
      ann.requests.say(room, 'hello'),
      ann.requests.leave(room),
    ]) {
      const wanted = JSON.stringify({ ...request, response: 'SUCCESS' });
      const expected = `the same ${request.type} with SUCCESS`;
      yield* ann.expect(request, expected, (reply) => JSON.stringify(reply) === wanted);
    }
  }),
  check('lists/end', 'Each list ends with its DONE', function* (chat) {
    const ann = yield* chat.member();
    yield* gets(ann, ann.requests.rooms, 'DONE_SENDING_CHANNELS');
    yield* gets(ann, ann.requests.members(chat.room), 'DONE_SENDING_USERS');
  }),
  check('errors/already-in', 'A second JOIN gets ALREADY_IN_CHANNEL', function* (chat) {
    const ann = yield* chat.member();
    yield* gets(ann, ann.requests.join(chat.room), 'ALREADY_IN_CHANNEL');
  }),
  check('errors/no-such-channel', 'An unknown channel is refused', function* (chat) {
    const [ann, room] = [yield* chat.member(), chat.freshRoom()];
    // Nobody is in a channel that does not exist, so the responses for an outsider fit too.
    const either = ['INVALID_CHANNEL_NAME', 'NOT_IN_CHANNEL', 'CANNOT_FIND_CHANNEL'] as const;
    yield* gets(ann, ann.requests.say(room, 'hello'), ...either);
    yield* gets(ann, ann.requests.leave(room), ...either, 'ALREADY_IN_CHANNEL');
    yield* gets(ann, ann.requests.members(room), ...either, 'CANNOT_GET_USERS');
  }),
  check('errors/not-in-channel', 'An outsider can neither chat nor leave', function* (chat) {
    yield* chat.member();
    const eve = yield* chat.outsider();
    yield* gets(eve, eve.requests.say(chat.room, 'hello'), 'NOT_IN_CHANNEL');
    yield* gets(eve, eve.requests.leave(chat.room), 'NOT_IN_CHANNEL', 'ALREADY_IN_CHANNEL');
  }),
  check('errors/users-from-outside', 'An outsider cannot list the users', function* (chat) {
    yield* chat.member();
    const eve = yield* chat.outsider();
    yield* gets(eve, eve.requests.members(chat.room), 'CANNOT_GET_USERS', 'NOT_IN_CHANNEL');
  }),
  check(
    'errors/invalid-type',
    'An invalid type is answered, but not with SUCCESS',
    function* (chat) {
      const ann = yield* chat.outsider();
      yield* ann.expect(
        messageOf('malformed'),
        'a refusal',
        ({ response }) => response !== 'SUCCESS',
      );
    },
  ),
];

export const checks = arranged([...own, ...roomChecks(protocol)], {
  neededBy: {
    'channels/echo': 'all',
    'errors/not-in-channel': ['errors/users-from-outside', 'delivery/from-outside'],
    'lists/end': ['lists', 'errors/no-such-channel', 'errors/users-from-outside'],
    ...NEEDED_IN_ROOMS,
  },
  disruptive: [...DISRUPTIVE_IN_ROOMS, 'errors/invalid-type'],
});
