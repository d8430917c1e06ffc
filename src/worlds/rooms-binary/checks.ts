import { Skip, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { checksOn, type Caller } from '../engines/rooms/tcp/caller.js';
import { roomChecks } from '../engines/rooms/tcp/checks.js';
import { RoomVisit } from '../engines/rooms/tcp/room-visit.js';
import { messageOf, type Message, type Response } from './codec.js';
import { login, protocol } from './protocol.js';
import type { Settings } from './settings.js';

const check = checksOn((context: CheckContext<Settings>) => new RoomVisit(context, protocol));

/** The answer has the request's type and one of these responses. The spec often names two. */
function* gets(user: Caller<Message>, request: Message, ...responses: Response[]): Script {
  yield* user.expect(
    request,
    `${request.type} with ${responses.join(' or ')}`,
    ({ type, response }) => type === request.type && responses.includes(response),
  );
}

export const checks: readonly Check<Settings>[] = [
  check('login/wrong-password', 'A wrong password gets INVALID_LOGIN', function* (visit) {
    const [ann, eve] = [yield* visit.connect(), yield* visit.connect()];
    const [answer] = yield* ann.ask(login(ann.name));
    if (answer?.response !== 'SUCCESS')
      throw new Skip('the server makes no account at a first LOGIN');
    yield* gets(eve, login(ann.name, 'wrong'), 'INVALID_LOGIN');
  }),
  check('channels/echo', 'JOIN, CHAT and LEAVE come back with SUCCESS', function* (visit) {
    const [ann, { room }] = [yield* visit.outsider(), visit];
    for (const request of [
      ann.says.join(room),
      ann.says.say(room, 'hello'),
      ann.says.leave(room),
    ]) {
      const wanted = JSON.stringify({ ...request, response: 'SUCCESS' });
      const expected = `the same ${request.type} with SUCCESS`;
      yield* ann.expect(request, expected, (reply) => JSON.stringify(reply) === wanted);
    }
  }),
  check('lists/end', 'Each list ends with its DONE', function* (visit) {
    const ann = yield* visit.member();
    yield* gets(ann, ann.says.rooms, 'DONE_SENDING_CHANNELS');
    yield* gets(ann, ann.says.members(visit.room), 'DONE_SENDING_USERS');
  }),
  check('errors/already-in', 'A second JOIN gets ALREADY_IN_CHANNEL', function* (visit) {
    const ann = yield* visit.member();
    yield* gets(ann, ann.says.join(visit.room), 'ALREADY_IN_CHANNEL');
  }),
  check('errors/no-such-channel', 'An unknown channel is refused', function* (visit) {
    const [ann, room] = [yield* visit.member(), visit.freshRoom()];
    yield* gets(ann, ann.says.say(room, 'hello'), 'INVALID_CHANNEL_NAME', 'NOT_IN_CHANNEL');
    yield* gets(ann, ann.says.leave(room), 'INVALID_CHANNEL_NAME', 'NOT_IN_CHANNEL');
    yield* gets(ann, ann.says.members(room), 'CANNOT_FIND_CHANNEL', 'INVALID_CHANNEL_NAME');
  }),
  check('errors/not-in-channel', 'An outsider can neither chat nor leave', function* (visit) {
    yield* visit.member();
    const eve = yield* visit.outsider();
    yield* gets(eve, eve.says.say(visit.room, 'hello'), 'NOT_IN_CHANNEL');
    yield* gets(eve, eve.says.leave(visit.room), 'NOT_IN_CHANNEL', 'ALREADY_IN_CHANNEL');
  }),
  check('errors/users-from-outside', 'An outsider cannot list the users', function* (visit) {
    yield* visit.member();
    const eve = yield* visit.outsider();
    yield* gets(eve, eve.says.members(visit.room), 'CANNOT_GET_USERS', 'NOT_IN_CHANNEL');
  }),
  check(
    'errors/invalid-type',
    'An invalid type is answered, but not with SUCCESS',
    function* (visit) {
      const ann = yield* visit.outsider();
      yield* ann.expect(
        messageOf('malformed'),
        'a refusal',
        ({ response }) => response !== 'SUCCESS',
      );
    },
  ),
  ...roomChecks(protocol),
];
