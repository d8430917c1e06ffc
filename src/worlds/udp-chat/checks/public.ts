import { Mismatch, type Check } from '../../checking/check.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { encode, numbered } from '../codec.js';
import { TERMS } from '../rules.js';
import { party } from './guest.js';

const HELLO = { type: 'message', text: 'Bonjour' } as const;

export const publicChecks: Check[] = [
  {
    ...party('connect/answers', 'A connect is acknowledged by its number', function* (all) {
      yield* all.connect();
    }),
    gate: 'answers',
  },
  party('connect/name-taken', 'A name in use gets type 2, and another is taken', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.arrive()];
    yield* sheng.ask({ type: 'connect', text: lucy.name }, 'connectInvalid');
    yield* sheng.tell({ type: 'connect', text: sheng.name });
  }),
  party('connect/resent', 'A resent connect is acknowledged again', function* (all) {
    const lucy = yield* all.connect();
    yield* lucy.tell({ type: 'connect', text: lucy.name }, 0);
  }),
  party('connect/name-freed', 'A disconnect frees the name', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.arrive()];
    yield* lucy.tell({ type: 'disconnect', text: lucy.name });
    yield* sheng.tell({ type: 'connect', text: lucy.name });
  }),
  party('list/names', 'The list names the other users', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    yield* sheng.ask({ type: 'listRequest' }, 'list', lucy.name);
  }),
  party('public/broadcast', 'A message reaches the others, with its sender', function* (all) {
    const [lucy, sheng, bob] = [yield* all.connect(), yield* all.connect(), yield* all.connect()];
    yield* sheng.tell(HELLO);
    yield* lucy.hear('broadcast', sheng.name);
    yield* bob.hear('broadcast', HELLO.text);
    yield* sheng.hearNo('broadcast', sheng.name);
  }),
  party('public/duplicate', 'A resent message is acknowledged, and not relayed', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    yield* sheng.tell(HELLO, yield* sheng.tell(HELLO));
    yield* lucy.hear('broadcast', sheng.name);
    yield* lucy.hearNo('broadcast', sheng.name);
  }),
  party('public/resends', 'An unacknowledged broadcast comes again', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    lucy.acknowledges = false;
    yield* sheng.tell(HELLO);
    const first = yield* lucy.hear('broadcast', sheng.name);
    const again = yield* lucy.hear('broadcast', sheng.name, 2 * TERMS.resendMs + PATIENCE_MS);
    if (again.sequence !== first.sequence) {
      throw new Mismatch(`the number ${first.sequence} again`, String(again.sequence));
    }
  }),
  party('public/stranger', 'One who has not connected cannot speak', function* (all) {
    const [lucy, stranger] = [yield* all.connect(), yield* all.arrive()];
    stranger.send({ type: 'message', text: stranger.name });
    yield* lucy.hearNo('broadcast', stranger.name);
  }),
  party('junk/truncated', 'A packet that is cut short is not relayed', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    const whole = encode(numbered(HELLO, 1));
    for (const length of [1, 3, 7]) sheng.mailbox.send(whole.subarray(0, length));
    yield* lucy.hearNo('broadcast', sheng.name);
    yield* sheng.tell(HELLO);
  }),
];
