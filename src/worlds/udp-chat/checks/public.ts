import type { Check } from '../../checking/check.js';
import { Mismatch } from '../../checking/script.js';
import { encode, numbered } from '../codec/index.js';
import { check, patient, TIMER_MS } from './client.js';

const HELLO = { type: 'message', text: 'Bonjour' } as const;

export const publicChecks: Check[] = [
  {
    ...check('connect/answers', 'A connect is acknowledged by its number', (all) => all.connect()),
    gate: 'answers',
  },
  check('connect/name-taken', 'A name in use gets type 2, and another is taken', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.open()];
    yield* sheng.ask({ type: 'connect', text: lucy.name }, 'connectInvalid');
    yield* sheng.request({ type: 'connect', text: sheng.name });
  }),
  check('connect/resent', 'A resent connect is acknowledged again', function* (all) {
    const lucy = yield* all.connect();
    yield* lucy.request({ type: 'connect', text: lucy.name }, 0);
  }),
  check('connect/name-freed', 'A disconnect frees the name', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.open()];
    yield* lucy.request({ type: 'disconnect', text: lucy.name });
    yield* sheng.request({ type: 'connect', text: lucy.name });
  }),
  check('list/names', 'The list names the other users', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    yield* sheng.ask({ type: 'listRequest' }, 'list', lucy.name);
  }),
  check('public/broadcast', 'A message reaches the others, with its sender', function* (all) {
    const [lucy, sheng, bob] = [yield* all.connect(), yield* all.connect(), yield* all.connect()];
    yield* sheng.request(HELLO);
    yield* lucy.read('broadcast', sheng.name);
    yield* bob.read('broadcast', HELLO.text);
    yield* sheng.readNo('broadcast', sheng.name);
  }),
  check('public/duplicate', 'A resent message is acknowledged, and not relayed', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    yield* sheng.request(HELLO, yield* sheng.request(HELLO));
    yield* lucy.read('broadcast', sheng.name);
    yield* lucy.readNo('broadcast', sheng.name);
  }),
  patient(
    check('public/resends', 'An unacknowledged broadcast comes again', function* (all) {
      const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
      lucy.acknowledges = false;
      yield* sheng.request(HELLO);
      const first = yield* lucy.read('broadcast', sheng.name);
      const again = yield* lucy.read('broadcast', sheng.name, TIMER_MS);
      if (again.sequence !== first.sequence) {
        throw new Mismatch(`the number ${first.sequence} again`, String(again.sequence));
      }
    }),
  ),
  check('public/stranger', 'One who has not connected cannot speak', function* (all) {
    const [lucy, stranger] = [yield* all.connect(), yield* all.open()];
    stranger.send({ type: 'message', text: stranger.name });
    yield* lucy.readNo('broadcast', stranger.name);
  }),
  check('junk/truncated', 'A packet that is cut short is not relayed', function* (all) {
    const [lucy, sheng] = [yield* all.connect(), yield* all.connect()];
    const whole = encode(numbered(HELLO, 1));
    for (const length of [1, 3, 7]) sheng.port.send(whole.subarray(0, length));
    yield* lucy.readNo('broadcast', sheng.name);
    yield* sheng.request(HELLO);
  }),
];
