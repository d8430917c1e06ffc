import type { Tagged } from '../../../../actors/journal.js';
import type { Check } from '../../../checking/check.js';
import { Mismatch, sleep, type Script } from '../../../checking/script.js';
import type { RoomProtocol } from '../codec/index.js';
import { mentions } from './client.js';
import { checksOn, RoomCheckContext, type RoomTestClient } from './context.js';

/** Long enough for a server to act on a request that has no answer. */
const SETTLE_MS = 200;
/** How often a list is asked for while it shows somebody who has gone. No spec says how soon. */
const LOOKS = 6;

/** The rest of each world's table of needs, after the checks that show how a room is entered. */
export const NEEDED_IN_ROOMS = {
  'lists/members': ['lists/after-a-drop'],
  'delivery/members': ['delivery', 'framing'],
  'delivery/nobody-else': ['delivery/after-leaving'],
  'framing/merged': ['framing/whole-visit'],
} as const;
export const DISRUPTIVE_IN_ROOMS = ['lists/after-a-drop', 'framing/truncated'] as const;

/** The checks that hold for every protocol with named rooms. They look for words, not layouts. */
export function roomChecks<S, M extends Tagged>(protocol: RoomProtocol<S, M>): Check<S>[] {
  const check = checksOn(RoomCheckContext<S, M>, protocol);

  /** Says a word in the room, and returns it once `listener` has heard it. */
  function* pass(
    chat: RoomCheckContext<S, M>,
    speaker: RoomTestClient<M>,
    listener: RoomTestClient<M>,
  ): Script<string> {
    const word = chat.fresh();
    yield* speaker.ask(speaker.requests.say(chat.room, word));
    chat.fetch(listener);
    yield* listener.hear(`the message "${word}"`, mentions(word));
    return word;
  }

  const answers = check('hello/answers', 'A request for the rooms is answered', function* (chat) {
    const ann = yield* chat.outsider();
    yield* ann.expect(ann.requests.rooms, 'an answer', ({ type }) => type !== 'malformed');
  });

  return [
    { ...answers, gate: 'answers' },
    check('delivery/members', 'What is said in a room reaches each member once', function* (chat) {
      const [ann, bob, eve] = [yield* chat.member(), yield* chat.member(), yield* chat.member()];
      const word = yield* pass(chat, ann, bob);
      chat.fetch(eve);
      yield* eve.hear(`the message "${word}"`, mentions(word));
      yield* bob.hearNo('second copy', mentions(word));
    }),
    check('delivery/nobody-else', 'A user outside the room gets none of it', function* (chat) {
      const [ann, bob, eve] = [yield* chat.member(), yield* chat.member(), yield* chat.outsider()];
      const word = yield* pass(chat, ann, bob);
      chat.fetch(eve);
      yield* eve.hearNo('message from a room that it is not in', mentions(word));
    }),
    check('delivery/from-outside', 'A user outside the room cannot speak in it', function* (chat) {
      const [ann, eve, word] = [yield* chat.member(), yield* chat.outsider(), chat.fresh()];
      yield* eve.ask(eve.requests.say(chat.room, word));
      chat.fetch(ann);
      yield* ann.hearNo('message from outside the room', mentions(word));
    }),
    check('delivery/after-leaving', 'A user who has left gets no more', function* (chat) {
      const [ann, bob, eve] = [yield* chat.member(), yield* chat.member(), yield* chat.member()];
      yield* eve.ask(eve.requests.leave(chat.room));
      yield* sleep(SETTLE_MS);
      const word = yield* pass(chat, ann, bob);
      chat.fetch(eve);
      yield* eve.hearNo('message from a room that it has left', mentions(word));
    }),
    check('lists/rooms', 'The list of rooms holds a new room', function* (chat) {
      const ann = yield* chat.member();
      yield* ann.hearNo('malformed message', ({ type }) => type === 'malformed');
      yield* ann.expect(ann.requests.rooms, `a list with ${chat.room}`, mentions(chat.room));
    }),
    check('lists/members', 'The list of members holds the others', function* (chat) {
      const [ann, bob] = [yield* chat.member(), yield* chat.member()];
      yield* ann.expect(
        ann.requests.members(chat.room),
        `a list with ${bob.name}`,
        mentions(bob.name),
      );
    }),
    check('lists/after-a-drop', 'A user whose connection ends leaves its rooms', function* (chat) {
      const [ann, bob] = [yield* chat.member(), yield* chat.member()];
      bob.connection.socket.close();
      const rest = () => ann.hearNo('malformed message', ({ type }) => type === 'malformed');
      yield* rest();
      for (let looks = 0; looks < LOOKS; looks++) {
        const list: M[] = [];
        yield* ann.expect(ann.requests.members(chat.room), `a list with ${ann.name}`, (message) => {
          list.push(message);
          return mentions(ann.name)(message);
        });
        if (![...list, ...(yield* rest())].some(mentions(bob.name))) return;
      }
      throw new Mismatch(`a list without ${bob.name}`, `${LOOKS} lists with that name`);
    }),
    check('framing/split', 'A request may arrive in pieces', function* (chat) {
      const [ann, bob, word] = [yield* chat.member(), yield* chat.member(), chat.fresh()];
      const bytes = ann.format.encode(ann.requests.say(chat.room, word));
      yield* ann.connection.trickle(bytes, 30, Math.ceil(bytes.length / 5));
      yield* sleep(SETTLE_MS);
      chat.fetch(bob);
      yield* bob.hear(`the message "${word}"`, mentions(word));
    }),
    check('framing/merged', 'Requests in one write are served in order', function* (chat) {
      const [ann, bob] = [yield* chat.member(), yield* chat.member()];
      const words = [chat.fresh(), chat.fresh(), chat.fresh()];
      ann.send(...words.map((word) => ann.requests.say(chat.room, word)));
      yield* sleep(SETTLE_MS);
      chat.fetch(bob);
      let all = '';
      const inOrder = new RegExp(words.join('.*'));
      yield* bob.hear(`${words.join(', ')} in that order`, (message) =>
        inOrder.test((all += JSON.stringify(message))),
      );
    }),
    check(
      'framing/whole-visit',
      'A user may say hello, join, speak and say goodbye in one write',
      function* (chat) {
        const [bob, ann, word] = [yield* chat.member(), yield* chat.connect(), chat.fresh()];
        const { hello, join, say, goodbye } = protocol.requests(ann.name);
        ann.send(...hello(), join(chat.room), say(chat.room, word), ...goodbye);
        yield* sleep(SETTLE_MS);
        chat.fetch(bob);
        yield* bob.hear(`the message "${word}"`, mentions(word));
      },
    ),
    check('framing/truncated', 'Half a request disturbs nobody else', function* (chat) {
      const [ann, bob, eve] = [yield* chat.member(), yield* chat.member(), yield* chat.member()];
      eve.connection.send(
        eve.format.encode(eve.requests.say(chat.room, 'unfinished')).subarray(0, 12),
      );
      yield* sleep(SETTLE_MS);
      yield* pass(chat, ann, bob);
    }),
  ];
}
