import { Skip, type Check, type Script } from '../checking/check.js';
import type { CheckContext } from '../checking/context.js';
import { checksOn, mentions, type Caller } from '../engines/rooms/tcp/caller.js';
import { roomChecks } from '../engines/rooms/tcp/checks.js';
import { RoomVisit } from '../engines/rooms/tcp/room-visit.js';
import { command, type Code, type Message } from './codec.js';
import { protocol } from './protocol.js';
import type { Settings } from './settings.js';

const check = checksOn((context: CheckContext<Settings>) => new RoomVisit(context, protocol));

/** The answer to a command is one of these. */
function* gets(user: Caller<Message>, code: Code, room: string, ...texts: string[]): Script {
  const request = command(code, user.name, room, code === 'POST' ? 'hello there' : '');
  yield* user.expect(request, texts.join(' or '), ({ text }) => texts.includes(text));
}

export const checks: readonly Check<Settings>[] = [
  check('rooms/life', 'A room is made, joined, posted in and left, with OK', function* (visit) {
    const ann = yield* visit.outsider();
    for (const code of ['CTRM', 'JOIN', 'POST', 'LEAV'] as const) {
      // Whether CTRM also joins is left open.
      const also = code === 'JOIN' ? ['ERR_ALREADYJOINED'] : [];
      yield* gets(ann, code, visit.room, `OK_${code}`, ...also);
    }
  }),
  check('rooms/lasting', 'A room outlives its members, and keeps its posts', function* (visit) {
    const [ann, bob] = [yield* visit.member(), yield* visit.outsider()];
    yield* gets(ann, 'POST', visit.room, 'OK_POST');
    yield* gets(ann, 'LEAV', visit.room, 'OK_LEAV');
    yield* gets(bob, 'LSMB', visit.room, 'ERR_ROOMEMPTY', 'Room Empty.', 'Room Empty');
    yield* gets(bob, 'JOIN', visit.room, 'OK_JOIN');
    yield* bob.expect(command('RETV', bob.name, visit.room), 'the post', mentions('hello there'));
  }),
  check('errors/no-rooms', 'LSRM without rooms gets ERR_NOROOMS', function* (visit) {
    const ann = yield* visit.outsider();
    const [answer] = yield* ann.ask(ann.says.rooms);
    if (answer?.text && !/^ERR/.test(answer.text)) throw new Skip('the server has rooms already');
    yield* ann.expect(ann.says.rooms, 'ERR_NOROOMS', ({ text }) =>
      /^(ERR_NOROOMS$|(?!ERR).)/.test(text),
    );
  }),
  check('errors/duplicate', 'A second CTRM gets ERR_DUPLICATEROOM', function* (visit) {
    yield* gets(yield* visit.member(), 'CTRM', visit.room, 'ERR_DUPLICATEROOM');
  }),
  check('errors/already-joined', 'A second JOIN gets ERR_ALREADYJOINED', function* (visit) {
    yield* gets(yield* visit.member(), 'JOIN', visit.room, 'ERR_ALREADYJOINED');
  }),
  check('errors/no-messages', 'RETV before any post gets ERR_NOMESSAGES', function* (visit) {
    yield* gets(yield* visit.member(), 'RETV', visit.room, 'ERR_NOMESSAGES');
  }),
  check('errors/no-such-room', 'An unknown room gets ERR_NONEXISTENTROOM', function* (visit) {
    const ann = yield* visit.outsider();
    for (const code of ['JOIN', 'LEAV', 'LSMB', 'POST', 'RETV'] as const) {
      yield* gets(ann, code, visit.room, 'ERR_NONEXISTENTROOM');
    }
  }),
  check('errors/not-in-room', 'An outsider gets ERR_NOTINROOM', function* (visit) {
    yield* gets(yield* visit.member(), 'POST', visit.room, 'OK_POST');
    const eve = yield* visit.outsider();
    for (const code of ['LEAV', 'POST', 'RETV'] as const) {
      yield* gets(eve, code, visit.room, 'ERR_NOTINROOM');
    }
  }),
  check('quit/closes', 'DSCT gets no answer, and the server closes', function* (visit) {
    const ann = yield* visit.outsider();
    ann.send(...ann.says.goodbye);
    yield* ann.talk.expectClose();
  }),
  ...roomChecks(protocol),
];
