import { describe, expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/irc/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { load } from '../../support/runs.js';

/** Two people and some bots on one server. `type` gives a line a second to take effect. */
async function meeting(settings = {}, bots = []) {
  const people = ['ann', 'bob'].map((nick, n) => ({
    bot: 'person',
    name: nick,
    at: `${n}s`,
    settings: { nick },
  }));
  const withPeople = { ...worldModule, bots: { ...worldModule.bots, person: worldModule.player } };
  const scenario = { settings: { floodPenalty: 0, ...settings }, bots: [...people, ...bots] };
  const simulation = new Simulation(planRun(await load(withPeople, scenario), 1));
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  const controls = (name) => simulation.run.running.get(name).controls;
  const wait = (ms) => {
    let isDue = false;
    simulation.run.environment.clock.after(ms, () => (isDue = true));
    while (!isDue && simulation.step());
  };
  wait(2000);
  return {
    entries,
    wait,
    finish: () => simulation.finish(),
    type(name, ...lines) {
      const answers = lines.map((line) => controls(name).command(line));
      wait(1000);
      return answers.at(-1);
    },
    stateOf: (name) =>
      [...simulation.run.running.get(name).host.actors.keys()][0].getSnapshot().value,
    scene: (name) => controls(name).scene(),
    last: (name, count = 1) =>
      controls(name)
        .scene()[0]
        .lines.slice(-count)
        .map(({ from, text }) => (from ? `${from}: ${text}` : text)),
  };
}

describe('a person', () => {
  test('talks, in any script and at any length', async () => {
    const { type, last, scene } = await meeting();
    type('ann', 'héllo 世界', '/me waves', '/msg bob psst', '/topic Tea at four');
    expect(last('bob', 4)).toEqual([
      'ann: héllo 世界',
      '* ann waves',
      'ann → bob: psst',
      'ann set the topic of #botworlds: Tea at four',
    ]);
    expect(scene('bob')).toMatchObject([
      { title: 'bob in #botworlds: Tea at four' },
      { lines: [[{ text: '@ann' }], [{ text: 'bob' }]] },
    ]);
    type('ann', '世'.repeat(200));
    expect(last('bob', 2).join('').replaceAll('ann: ', '')).toBe('世'.repeat(200));
  });

  test('is told what is wrong, and can leave', async () => {
    const { type, last, finish } = await meeting();
    type('ann', '/kick bob no more of that');
    expect(last('bob')).toEqual(['ann kicked bob from #botworlds (no more of that)']);
    expect(type('bob', 'anybody?')).toBe('Join a channel first: /join #name');
    expect(type('bob', '/dcc accept ann')).toBe('No offer from ann');
    type('bob', '/quit');
    type('ann', '/quit');
    expect(finish()).toMatchObject({ ok: true, virtualMs: expect.toSatisfy((ms) => ms < 10_000) });
  });

  test('follows a DCC offer only after accepting it', async () => {
    const file = { name: '../note.txt', base64: btoa('Tea at four') };
    const { type, last, entries } = await meeting({ file });
    const dials = () =>
      entries.filter(({ type, host, dialled }) => type === 'open' && host === 'bob' && dialled);
    type('ann', '/dcc send bob');
    expect(dials()).toHaveLength(1);
    type('bob', '/dcc accept ann');
    expect(entries.find(({ type }) => type === 'file')).toMatchObject({
      name: 'note.txt',
      bytes: Buffer.from('Tea at four'),
    });
    expect(last('ann')).toEqual(['DCC: ../note.txt was sent']);
    type('ann', '/dcc chat bob');
    type('bob', '/dcc accept ann');
    type('bob', 'direct');
    expect(last('ann')).toEqual(['=bob: direct']);
  });
});

describe('a bot', () => {
  const quiet = [{ bot: 'chatter', settings: { nick: 'bot', pause: '1h' }, at: '500ms' }];
  const replies = (entries) =>
    entries
      .filter(
        ({ type, host, message }) =>
          type === 'sent' && host === 'chatter-1' && message.type === 'NOTICE',
      )
      .map(({ bytes }) => bytes.toString());

  test('answers each query with a NOTICE to the asker, and nothing else', async () => {
    const { type, entries } = await meeting({}, quiet);
    type(
      'ann',
      '/ctcp #botworlds PING 1  2',
      '/msg bot \x01version',
      '/ctcp bot CLIENTINFO',
      '/ctcp bot USERINFO',
    );
    type('ann', '/ctcp bot NONSENSE', '/me waves', '/notice bot \x01VERSION\x01');
    expect(replies(entries)).toEqual([
      'NOTICE ann :\x01PING 1  2\x01\r\n',
      'NOTICE ann :\x01VERSION botworlds\x01\r\n',
      'NOTICE ann :\x01CLIENTINFO ACTION CLIENTINFO DCC FINGER PING SOURCE TIME USERINFO VERSION\x01\r\n',
      'NOTICE ann :\x01USERINFO bot (A botworlds bot)\x01\r\n',
    ]);
  });

  test('cannot be made to flood', async () => {
    const { type, entries } = await meeting({}, quiet);
    type('ann', ...Array(30).fill('/ctcp bot TIME'));
    expect(replies(entries).length).toSatisfy((count) => count >= 8 && count <= 9);
  });

  test.each([
    [[], 0],
    [['bob!*@*'], 0],
    [['ann!*@*'], 1],
  ])('with acceptDcc %j follows %i offers', async (acceptDcc, count) => {
    const { type, entries } = await meeting({ acceptDcc }, quiet);
    type('ann', '/dcc chat bot');
    expect(
      entries.filter(
        ({ type, host, peer }) => type === 'open' && host === 'chatter-1' && peer === 'ann',
      ),
    ).toHaveLength(count);
  });

  test('is in a state that says what it is doing', async () => {
    const heckler = { bot: 'heckler', at: '500ms', settings: { nick: 'bot', pause: '10s' } };
    const { type, wait, stateOf } = await meeting({}, [heckler]);
    expect(stateOf('heckler-1')).toBe('lurking');
    wait(15_000);
    expect(stateOf('heckler-1')).toBe('shouting');
    type('ann', '/mode +b bot', '/kick bot');
    expect(stateOf('heckler-1')).toBe('kicked');
  });

  test('that moderates kicks for shouting, and bans the second time', async () => {
    const { type, last, wait } = await meeting({}, [
      { bot: 'moderator', at: '500ms', settings: { nick: 'mod' } },
    ]);
    type('ann', '/mode +o mod');
    wait(20_000);
    type('bob', 'HELLO THERE');
    type('bob', '/join botworlds');
    type('bob', 'HELLO AGAIN');
    type('bob', '/join botworlds');
    expect(last('bob', 2)).toEqual([
      'mod kicked bob from #botworlds (No shouting)',
      '#botworlds Cannot join channel (+b)',
    ]);
  });
});
