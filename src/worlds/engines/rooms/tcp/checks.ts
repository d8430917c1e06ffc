import type { Tagged } from '../../../../actors/journal.js';
import { Mismatch, sleep, type Check, type Script } from '../../../checking/check.js';
import type { CheckContext } from '../../../checking/context.js';
import { checksOn, mentions } from './caller.js';
import type { RoomProtocol } from './protocol.js';
import { RoomVisit, type Visitor } from './room-visit.js';

/** Long enough for a server to act on a request that has no answer. */
const SETTLE_MS = 200;

/** The checks that hold for every protocol with named rooms. They look for words, not layouts. */
export function roomChecks<S, M extends Tagged>(protocol: RoomProtocol<S, M>): Check<S>[] {
  const check = checksOn((context: CheckContext<S>) => new RoomVisit(context, protocol));

  /** Says a word in the room, and returns it once `listener` has heard it. */
  function* pass(
    visit: RoomVisit<S, M>,
    speaker: Visitor<M>,
    listener: Visitor<M>,
  ): Script<string> {
    const word = visit.fresh();
    yield* speaker.ask(speaker.says.say(visit.room, word));
    visit.fetch(listener);
    yield* listener.hear(`the message "${word}"`, mentions(word));
    return word;
  }

  const answers = check('hello/answers', 'A request for the rooms is answered', function* (visit) {
    const ann = yield* visit.outsider();
    yield* ann.expect(ann.says.rooms, 'an answer', ({ type }) => type !== 'malformed');
  });

  return [
    { ...answers, gate: 'answers' },
    check('delivery/members', 'What is said in a room reaches each member once', function* (visit) {
      const [ann, bob, eve] = [yield* visit.member(), yield* visit.member(), yield* visit.member()];
      const word = yield* pass(visit, ann, bob);
      visit.fetch(eve);
      yield* eve.hear(`the message "${word}"`, mentions(word));
      yield* bob.hearNo('second copy', mentions(word));
    }),
    check('delivery/nobody-else', 'A user outside the room gets none of it', function* (visit) {
      const [ann, bob, eve] = [
        yield* visit.member(),
        yield* visit.member(),
        yield* visit.outsider(),
      ];
      const word = yield* pass(visit, ann, bob);
      visit.fetch(eve);
      yield* eve.hearNo('message from a room that it is not in', mentions(word));
    }),
    check('delivery/from-outside', 'A user outside the room cannot speak in it', function* (visit) {
      const [ann, eve, word] = [yield* visit.member(), yield* visit.outsider(), visit.fresh()];
      yield* eve.ask(eve.says.say(visit.room, word));
      visit.fetch(ann);
      yield* ann.hearNo('message from outside the room', mentions(word));
    }),
    check('delivery/after-leaving', 'A user who has left gets no more', function* (visit) {
      const [ann, bob, eve] = [yield* visit.member(), yield* visit.member(), yield* visit.member()];
      yield* eve.ask(eve.says.leave(visit.room));
      yield* sleep(SETTLE_MS);
      const word = yield* pass(visit, ann, bob);
      visit.fetch(eve);
      yield* eve.hearNo('message from a room that it has left', mentions(word));
    }),
    check('lists/rooms', 'The list of rooms holds a new room', function* (visit) {
      const ann = yield* visit.member();
      yield* ann.hearNo('malformed message', ({ type }) => type === 'malformed');
      yield* ann.expect(ann.says.rooms, `a list with ${visit.room}`, mentions(visit.room));
    }),
    check('lists/members', 'The list of members holds the others', function* (visit) {
      const [ann, bob] = [yield* visit.member(), yield* visit.member()];
      yield* ann.expect(
        ann.says.members(visit.room),
        `a list with ${bob.name}`,
        mentions(bob.name),
      );
    }),
    check('lists/after-a-drop', 'A user whose connection ends leaves its rooms', function* (visit) {
      const [ann, bob] = [yield* visit.member(), yield* visit.member()];
      bob.talk.socket.close();
      yield* ann.hearNo('malformed message', ({ type }) => type === 'malformed');
      yield* ann.expect(ann.says.members(visit.room), `a list with ${ann.name}`, (message) => {
        if (mentions(bob.name)(message)) throw new Mismatch('a list without it', bob.name);
        return mentions(ann.name)(message);
      });
      yield* ann.hearNo('member that has gone', mentions(bob.name));
    }),
    check('framing/split', 'A request may arrive in pieces', function* (visit) {
      const [ann, bob, word] = [yield* visit.member(), yield* visit.member(), visit.fresh()];
      const bytes = ann.format.encode(ann.says.say(visit.room, word));
      yield* ann.talk.trickle(bytes, 30, Math.ceil(bytes.length / 5));
      yield* sleep(SETTLE_MS);
      visit.fetch(bob);
      yield* bob.hear(`the message "${word}"`, mentions(word));
    }),
    check('framing/merged', 'Requests in one write are served in order', function* (visit) {
      const [ann, bob] = [yield* visit.member(), yield* visit.member()];
      const words = [visit.fresh(), visit.fresh(), visit.fresh()];
      ann.send(...words.map((word) => ann.says.say(visit.room, word)));
      yield* sleep(SETTLE_MS);
      visit.fetch(bob);
      let all = '';
      const inOrder = new RegExp(words.join('.*'));
      yield* bob.hear(`${words.join(', ')} in that order`, (message) =>
        inOrder.test((all += JSON.stringify(message))),
      );
    }),
    // Last, because some servers do not survive it.
    check('framing/truncated', 'Half a request disturbs nobody else', function* (visit) {
      const [ann, bob, eve] = [yield* visit.member(), yield* visit.member(), yield* visit.member()];
      eve.talk.send(eve.format.encode(eve.says.say(visit.room, 'unfinished')).subarray(0, 12));
      yield* sleep(SETTLE_MS);
      yield* pass(visit, ann, bob);
    }),
  ];
}
