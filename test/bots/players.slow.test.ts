import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { meeting } from '../support/people.js';
import { scratch } from '../support/processes.js';

const TWO = [{ name: 'alice' }, { name: 'robert' }];
/** The setting that gives a user's name, so that two hosts can want the same one. */
const NAME_SETTINGS = {
  irc: 'nick',
  crimp: 'name',
  'rooms-text': 'name',
  'rooms-binary': 'name',
  'rooms-json': 'name',
  'udp-chat': 'user',
};
const INTRODUCTIONS = {
  crp: (alice, robert) => {
    alice.type('sesame1');
    robert.type('sesame2');
    alice.type('/invite robert');
    robert.type('/accept');
  },
  simp: (alice, robert) => {
    alice.type('/call robert');
    robert.type('/accept');
  },
};

const heardFrom = (name, { lines }) =>
  lines()
    .filter(({ from, text }) => from === name && !text.includes('Shall we talk'))
    .map(({ text }) => text.replace(/^\[.*?\] /, ''));

function fileOf(name, bytes) {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

test.each([...Object.keys(NAME_SETTINGS), 'crp', 'simp'])(
  'in %s words are no commands, and a long text in any script arrives whole',
  async (world) => {
    const { people, simulation } = await meeting(world, TWO);
    const [alice, robert] = people;
    INTRODUCTIONS[world]?.(alice, robert);
    for (const line of ['all right then', 'tell me more', 'quit', '//help']) alice.type(line);
    expect(heardFrom('alice', robert)).toEqual(['all right then', 'tell me more', 'quit', '/help']);
    expect(alice.screen().filter((line) => line.endsWith('tell me more'))).toHaveLength(1);
    const long = 'Съешь "ещё" 世界🙂'.repeat(300);
    expect(robert.type(long, 15_000)).toBeUndefined();
    expect(heardFrom('robert', alice).join('')).toBe(long);
    expect(simulation.monitor.violations).toEqual([]);
  },
);

test.each(Object.entries(NAME_SETTINGS))('in %s namesakes see each other', async (world, key) => {
  const { people, simulation } = await meeting(world, TWO, { settings: { [key]: 'ada' } });
  const [first, second] = people;
  const [, name] = /^ada .*, so you are (?:the guest )?(ada\d)\b/m.exec(second.screen().join('\n'));
  first.type('one');
  second.type('two');
  expect([heardFrom('ada', second), heardFrom(name, first)]).toEqual([['one'], ['two']]);
  expect(simulation.monitor.violations).toEqual([]);
});

test('a rooms-json server that hangs up on a namesake is called under another name', async () => {
  const settings = { name: 'ada' };
  const { people } = await meeting('rooms-json', TWO, { settings });
  expect(people[1].screen().slice(-2)).toEqual(['ada2 is here', 'ada2 joined lobby']);
});

test('in crimp namesakes who come at once see each other too', async () => {
  const together = TWO.map((person) => ({ ...person, at: 0 }));
  const { people } = await meeting('crimp', together, { settings: { name: 'ada' } });
  people[0].type('one');
  const said = people.map(({ screen }) => screen().filter((line) => line.endsWith('one')));
  expect(said).toEqual([['ada: [lobby] one'], ['ada~2: [lobby] one']]);
});

test.each([
  ['ada', 'ada~2'],
  ['augusta-ada-king-of-lovelace', 'augusta-ada-king-of~2'],
])('in crimp %s sees her post once, though it comes back from %s', async (name, alias) => {
  const together = TWO.map((person) => ({ ...person, at: 0 }));
  const { people } = await meeting('crimp', together, { settings: { name } });
  people[0].type('one');
  people[1].type('one more');
  const said = people.map(({ screen }) => screen().filter((line) => line.includes('] one')));
  expect(said.map(({ length }) => length)).toEqual([2, 2]);
  expect(said.flat().filter((line) => line.startsWith(`${alias}: `))).toHaveLength(1);
});

test('the refusals on a way in that succeeds are not shown', async () => {
  const [alice] = (await meeting('rooms-json', [TWO[0]])).people;
  expect(alice.screen()).toEqual(['alice is here', 'alice joined lobby']);
});

test('a line that is typed on the way in is obeyed once the person is in', async () => {
  const [alice, robert] = (await meeting('crp', TWO)).people;
  robert.type('sesame2');
  alice.type('sesame1', 0);
  alice.type('/invite robert');
  expect(robert.screen().at(-2)).toBe('alice: [private] Shall we talk?');
});

describe('in crp', () => {
  // An id has no dash, so both want to be alice.
  const NAMESAKES = [{ name: 'alice' }, { name: 'al-ice' }];

  test('a person is asked for a password, which is all that the server is sent', async () => {
    const { people, entries } = await meeting('crp', [TWO[0]]);
    const [alice] = people;
    expect(alice.controls.secretAsked()).toBe('Password for alice');
    expect(alice.type('short')).toBe('a password is 6 to 13 Latin letters or digits');
    alice.type('sesame1');
    expect(alice.controls.secretAsked()).toBeUndefined();
    const sent = entries.filter(({ type, host }) => type === 'sent' && host === 'alice');
    expect(sent.map(({ message }) => message.password)).toEqual(['sesame1', 'sesame1']);
    expect(alice.screen().join()).not.toContain('sesame');
  });

  test('the questions go once they are answered, and an invitation is sent as typed', async () => {
    const [alice, robert] = (await meeting('crp', TWO)).people;
    alice.type('sesame1');
    robert.type('sesame2');
    alice.type('/invite robert tea at five');
    expect(robert.screen()).toEqual([
      'robert is here',
      '/invite alice',
      'alice: [private] tea at five',
      'alice invites you: /accept or /refuse',
    ]);
  });

  test('the setting is taken without asking', async () => {
    const settings = { password: fileOf('password', 'sesame1\n') };
    const { people } = await meeting('crp', [TWO[0]], { settings });
    expect(people[0].screen()).toEqual(['alice is here', '/invite USER']);
  });

  test('a namesake gets an account of their own, and evicts nobody', async () => {
    const { people } = await meeting('crp', NAMESAKES);
    people[0].type('sesame1');
    people[1].type('sesame2');
    people[1].type('/invite alice');
    expect(people[0].screen().at(-2)).toBe('alice2: [private] Shall we talk?');
  });

  test('a chosen name with a wrong password is asked again', async () => {
    const { people } = await meeting('crp', NAMESAKES, { hasDefaultName: false });
    people[0].type('sesame1');
    people[1].type('sesame2');
    expect(people[1].screen().at(-1)).toBe(
      'That is not the password of alice. Try again, or take another /name.',
    );
    people[1].type('/name carol');
    people[1].type('sesame2');
    expect(people[1].screen()).toContain('carol is here');
  });
});

test('in rooms-binary a person is a guest, until they log in with a password', async () => {
  const { people, entries } = await meeting('rooms-binary', [TWO[0]]);
  const [alice] = people;
  alice.type('/login');
  expect(alice.controls.secretAsked()).toBe('Password for alice');
  alice.type('sesame');
  const logins = entries.filter(
    ({ type, host, message }) => type === 'sent' && host === 'alice' && message.type === 'LOGIN',
  );
  expect(logins.map(({ message }) => message.password)).toEqual(['sesame']);
  expect(alice.type('/join библиотека')).toBe(
    'not sent: that is 20 bytes long, and at most 15 fit',
  );
});

test('irc asks for the password of a server that wants one', async () => {
  const settings = { password: fileOf('password', 'sesame') };
  const wrong = { name: 'alice', settings: { password: fileOf('wrong', 'barley') } };
  const [alice] = (await meeting('irc', [wrong], { settings })).people;
  expect(alice.controls.secretAsked()).toBe('Password of the server');
  alice.type('sesame');
  expect(alice.screen()).toContain('alice joined #botworlds');
});

test.each([
  ['irc', '/dcc send robert', '/dcc accept alice'],
  ['rooms-text', '/file robert', '/who'],
])('in %s a file goes by its path, with a bar at both ends', async (world, send, accept) => {
  const bytes = randomBytes(200_000);
  const { people, entries, simulation } = await meeting(world, TWO);
  const [alice, robert] = people;
  const labels = new Set();
  simulation.run.entry$.subscribe(({ type }) => {
    const panels = type === 'read' ? people.flatMap(({ controls }) => controls.scene()) : [];
    for (const { bars = [] } of panels) bars.forEach(({ label }) => labels.add(label));
  });
  alice.type(`${send} ${fileOf('фото.png', bytes)}`);
  robert.type(accept);
  const file = entries.find(({ type }) => type === 'file');
  expect([file.host, file.name, file.bytes.equals(bytes)]).toEqual(['robert', 'фото.png', true]);
  expect([...labels].sort()).toEqual(['фото.png from alice', 'фото.png to robert']);
  expect(alice.controls.scene().map(({ kind }) => kind)).not.toContain('bars');
  expect(alice.type(`${send} /no/such.png`)).toBe(
    'cannot read /no/such.png: no such file or folder',
  );
  expect(simulation.monitor.violations).toEqual([]);
});

test('in rooms-text a file for nobody is refused once', async () => {
  const [alice] = (await meeting('rooms-text', [TWO[0]])).people;
  alice.type(`/file nobody ${fileOf('a.png', Buffer.alloc(5000))}`);
  expect(alice.screen().slice(-3)).toEqual([
    'alice: [to nobody] (file a.png)',
    'Error: No such user nobody',
    'could not send a.png to nobody',
  ]);
});

test('vk-rpc shows a result whole, as text', async () => {
  const [alice] = (
    await meeting('vk-rpc', [TWO[0]], { settings: { key: fileOf('key', 'k'.repeat(32)) } })
  ).people;
  alice.type('/echo Съешь же ещё этих мягких французских булок');
  expect(alice.screen().at(-1)).toContain('← "Съешь же ещё этих мягких французских булок"');
  expect(alice.screen()[0]).toBe('Try: /echo hello, /sleep 3000, /wait news');
  expect(alice.type('get me a beer')).toBe('a command begins with a slash: /help lists them');
});

test('in rooms-binary the owner of an account comes back as a guest, and logs in', async () => {
  const owner = { name: 'robert', settings: { name: 'alice', password: fileOf('pw', 'sesame') } };
  const [before, alice] = (await meeting('rooms-binary', [owner, TWO[0]])).people;
  before.type('/quit');
  expect(alice.screen()[0]).toBe(
    'alice has an account or is in use, so you are the guest alice2. If the account is yours, type /login.',
  );
  alice.type('/login');
  alice.type('barley');
  expect(alice.screen().at(-1)).toBe(
    'Not signed in as alice: the password is wrong, or a guest has that name. /login asks again.',
  );
  alice.type('/login');
  alice.type('sesame');
  alice.type('back again');
  expect(alice.screen()).toContain('Signed in as alice');
  expect(alice.screen().at(-1)).toBe('alice: [lobby] back again');
});

test('in crimp whoever makes a room enters it', async () => {
  const [alice] = (await meeting('crimp', [TWO[0]])).people;
  alice.type('/create tea');
  alice.type('hello');
  expect(alice.screen().slice(-3)).toEqual([
    'alice opened tea',
    'alice joined tea',
    'alice: [tea] hello',
  ]);
});

test('irc says how long a nickname may be', async () => {
  const [alexandra] = (await meeting('irc', [{ name: 'alexandra_long' }])).people;
  expect(alexandra.screen()).toContain('This server allows 9 characters in a nickname');
});
