import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/crp/index.js';
import { format, messageOf } from '../../../src/worlds/crp/codec/index.js';
import { definition } from '../../../src/worlds/crp/index.js';
import { converse, simulate } from '../../support/runs.js';
import { playing, sentBy, testCodec, testWorld } from '../engines/chat-world.js';

const settings = { hashCost: 1 };
const body = fc.array(fc.string(), { maxLength: 5 }).map((lines) => lines.join('\r\n'));
const fields = fc.record({ status: fc.string(), session: fc.string(), source: fc.string(), body });

testCodec('crp', format, {
  requests: fc
    .tuple(fc.constantFrom('REG', 'RSP', 'TXT'), fields)
    .map((parts) => messageOf(...parts)),
  fragments: ['TXT', '\r\n', '\r\n\0\r\n', '__proto__=1'],
});

const namesakes = (password) => ({
  settings,
  bots: [
    { bot: 'hermit', name: 'alice' },
    { bot: 'hermit', at: '1s', settings: { name: 'alice', ...password } },
  ],
});

testWorld(worldModule, definition, {
  settings,
  subtleBugs: [
    ['keeps a closed session', { actions: { closeSession: () => {} } }, 'nobody-else'],
    ['takes any password', { guards: { wrongPassword: () => false } }, 'password'],
    ['opens a session unasked', { guards: { uninvited: () => false } }, 'consent'],
  ],
  liberties: [['passes on each repeated invitation', { guards: { notYetInvited: () => true } }]],
  bugs: [
    ['forwards nothing', { actions: { forward: () => {} } }, 'delivered', 'sessions/texts'],
    [
      'evicts nobody',
      { guards: { accountInUse: () => false } },
      'one-sign-in',
      'accounts/second-sign-in',
      namesakes(),
    ],
    [
      'registers a name twice',
      { guards: { cannotRegister: () => false } },
      'password',
      'accounts/illegal',
      namesakes(),
    ],
  ],
});

const message = (...lines) => [...lines, '\0', ''].join('\r\n');
const pair = ['SourceUser=U66666', 'TargetUser=U99999'];

function* signedIn(context, id) {
  const connection = yield* context.connect();
  connection.send(message('REG', `userid=${id}`, 'PASSWORD=secret1', ''));
  connection.send(message('SIGN', `UserID=${id}`, 'Password=secret1', ''));
  yield* connection.expect(`REG\r\nStatus=Successful\r\nUserID=${id}\r\n\r\n\0\r\n`);
  yield* connection.expect(message('SIGN', 'Status=Successful', `UserID=${id}`, ''));
  return connection;
}

function* session(context) {
  const [ann, bob] = [yield* signedIn(context, 'U66666'), yield* signedIn(context, 'U99999')];
  ann.send(message('INVT', ...pair, '', 'Why not'));
  yield* bob.expect(message('INVT', ...pair, '', 'Why not'));
  bob.send(message('RSP', ...pair, 'Status=Accepted', ''));
  for (const connection of [ann, bob]) {
    yield* connection.expect(message('RSP', 'Status=Accepted', 'SessionID=S00001', ...pair, ''));
  }
  return [ann, bob];
}

const talking = (script) => converse(worldModule, script, settings);

test('the text of the spec’s figure passes unchanged', () =>
  talking(function* (context) {
    const [ann, bob] = yield* session(context);
    const text =
      'TXT\r\nSessionID=S00001\r\nSourceUser=U66666\r\nTargetUser=U99999\r\n\r\nHello!\r\n\0\r\n';
    ann.send(text);
    yield* bob.expect(text);
  }));

test('a message has at most 50 lines, and what is dropped costs no session', () =>
  talking(function* (context) {
    const [ann, bob] = yield* session(context);
    const text = (lines) =>
      message('TXT', 'SessionID=S00001', ...pair, '', ...Array(lines).fill('la'));
    bob.send(text(1));
    ann.send(
      text(45) +
        text(0) +
        message('HELLO', '') +
        message('QUIT', 'UserID=U66666', 'Password=no', ''),
    );
    ann.send(text(44));
    yield* bob.expect(text(44));
    yield* ann.expectSilence(100);
  }));

test('a second sign-in quits the first client, and closes its sessions', () =>
  talking(function* (context) {
    const [ann, bob] = yield* session(context);
    (yield* context.connect()).send(message('SIGN', 'UserID=U66666', 'Password=secret1', ''));
    yield* ann.expect(message('QUIT', 'UserID=U66666', ''));
    yield* ann.expectClose();
    yield* bob.expect(message('CLOSE', 'SessionID=S00001', ...pair, ''));
  }));

test('an invitation fails when it was never made, or its target goes or is away', () =>
  talking(function* (context) {
    const [ann, bob] = [yield* signedIn(context, 'U66666'), yield* signedIn(context, 'U99999')];
    const [invitation, failed] = [
      message('INVT', ...pair, ''),
      message('RSP', 'Status=Failed', ...pair, ''),
    ];
    bob.send(message('RSP', ...pair, 'Status=Accepted', ''));
    yield* bob.expect(failed);
    ann.send(invitation);
    yield* bob.expect(invitation);
    bob.socket.close();
    yield* ann.expect(failed);
    ann.send(invitation);
    yield* ann.expect(failed);
  }));

test('accounts have a limit', () =>
  converse(
    worldModule,
    function* (context) {
      const ann = yield* signedIn(context, 'U66666');
      ann.send(message('REG', 'UserID=U99999', 'Password=secret1', ''));
      yield* ann.expect(message('REG', 'Status=Failed', 'UserID=U99999', ''));
    },
    { ...settings, maxAccounts: 1 },
  ));

test('the scenario holds every start line both ways, and every status', async () => {
  const run = await simulate(worldModule, 'crp');
  const all = (end, field) =>
    new Set(
      sentBy(end, run)
        .map((each) => each[field])
        .filter(Boolean),
    );
  expect([all('bots', 'type').size, all('server', 'type').size]).toEqual([7 + 1, 7]);
  expect([...all('server', 'status')].sort().join()).toBe(
    'Accepted,Failed,NotExist,Refused,Successful',
  );
});

test('a player invites a bot and talks to it', async () => {
  const bots = [{ bot: 'regular', settings: { remarks: 50 } }];
  const { type, screen } = await playing(worldModule, bots, settings);
  for (const line of ['sesame1', '/invite regular1', 'hello']) type(line);
  expect(screen().join('\n')).toMatch(/^human: \[S\d{5}\] hello$/m);
  expect(screen().join('\n')).toMatch(/^regular1: \[S\d{5}\] /m);
});
