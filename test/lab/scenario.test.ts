import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { worldModule } from '../../src/bots/psi/index.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { scratch } from '../support/processes.js';
import { load, simulate } from '../support/runs.js';

const folder = scratch();
async function loadFile(content) {
  writeFileSync(join(folder, 's.yaml'), content);
  return (await loadScenario(join(folder, 's.yaml'))).scenario;
}

const CLEAN = 'world: psi\nsummary: café\nbots:\n  - { bot: sound, count: 2 }\n';

test.each([
  ['a mark', `\ufeff${CLEAN}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['a legacy code page', Buffer.from(CLEAN, 'latin1')],
  ['a code fence', `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
  ['a comment as in JSON', `// mine\n${CLEAN}`],
  ['empty keys', `${CLEAN}faults:\nsettings:\n`],
  ['a no-break space after a key', CLEAN.replace('world: ', 'world:\u00a0')],
  ['CR LF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['no-break spaces', CLEAN.replace('  -', '\u00a0\u00a0-')],
  ['JSON', '{\n\t"world": "psi", "summary": "café",\n\t"bots": [{"bot": "sound", "count": 2}]\n}'],
])('a scenario saved with %s is the same', async (_, content) => {
  expect(await loadFile(content)).toEqual(await loadFile(CLEAN));
});

const BOMB = [...'bcdefghi'].map(
  (name, n) => `${name}: &${name} [${Array(9).fill(`*${'abcdefghi'[n]}`)}]`,
);

test.each([
  ['world: psy', ':1: world: unknown world "psy"; did you mean "psi"?'],
  ['wrld: psi', ':1: wrld: unknown key "wrld"; did you mean "world"?'],
  [
    'world: psi\nsettings:\n  radios: 3',
    ':3: settings.radios: unknown setting "radios"; did you mean "radius"?',
  ],
  [
    'world: psi\nbots:\n  - bot: sound\n  - bot: sund',
    ':4: bots[1].bot: unknown bot "sund"; did you mean "sound"?',
  ],
  ['world: psi\nbots: [{ bot: constructor }]', 'unknown bot "constructor"'],
  ['world: psi\nnet: lna', ':2: net: unknown value "lna"; did you mean "lan"?'],
  ['world: psi\nnet: { los: 0.1 }', 'net.los: unknown key "los"; did you mean "loss"?'],
  ['world: psi\nnet: { latency: 20 }', 'net.latency: expected a time with its unit'],
  [
    'world: psi\nfaults: [{ at: 1s, crash: srever }]',
    'unknown host "srever"; did you mean "server"?',
  ],
  ['world: psi\nfaults: [{ crash: server }]', 'this fault needs "at"'],
  ['world: psi\nbots: [{ bot: sound, name: server }]', 'two hosts are named "server"'],
  [
    'world: psi\nbots: [{ bot: sound, count: 1e9 }]',
    'bots[0].count: expected number to be <=100000',
  ],
  ['world: psi\nworld: psi', ':2: the key "world" is given twice'],
  ['format: 2\nworld: psi', 'needs a newer botworlds'],
  ['', 'is empty'],
  [['a: &a [x]', ...BOMB].join('\n'), 'its aliases expand too far'],
  ['a: &a [*a]', 'its aliases expand too far'],
  ['['.repeat(100_000), 'nested more than 32 deep'],
  ['- '.repeat(100_000), 'nested more than 32 deep'],
  ['#'.repeat(5_000_000), 'is larger than 4 MiB'],
])('case %# is refused with its cause', async (content, message) => {
  await expect(loadFile(content)).rejects.toThrow(message);
});

test.each([1, 2, 7, 12, 13, 500])(
  '--count %i gives that many bots, in as much time',
  async (count) => {
    const { roles } = planRun(await load(worldModule, 'psi', { count }), 1);
    expect(roles).toHaveLength(count + 1);
    expect(roles.filter(({ startMs }) => startMs >= 600)).toEqual([]);
  },
);

test('adding a bot does not change what another one does', async () => {
  const sentBy = async (bots) => {
    const { entries } = await simulate(worldModule, { bots, net: 'wan' });
    return entries
      .filter(({ type, host }) => type === 'sent' && host === 'sound-1')
      .map(({ t, bytes }) => [t, bytes]);
  };
  expect(await sentBy([{ bot: 'recharger' }, { bot: 'sound' }])).toEqual(
    await sentBy([{ bot: 'sound' }]),
  );
});

test('a crashed host restarts, and a bot that is busy at the limit is a violation', async () => {
  const bots = [{ bot: 'sound' }, { bot: 'sound', at: '1s' }];
  const crashed = await simulate(worldModule, {
    bots,
    faults: [{ at: '20ms', crash: 'server', for: '100ms' }],
  });
  expect(crashed).toMatchObject({ ok: true, outcome: { lost: 1, home: 1 } });
  const late = await simulate(worldModule, { bots, limit: '500ms' });
  expect(late).toMatchObject({ virtualMs: 500, violations: [{ invariant: 'time-limit' }] });
});

test('--count drops the faults of the bots that it takes out', async () => {
  const faults = ['sound-1', 'sound-3'].map((crash) => ({ at: '1s', crash }));
  const { scenario } = await load(
    worldModule,
    { bots: [{ bot: 'sound', count: 3 }], faults },
    { count: 2 },
  );
  expect(scenario.faults).toEqual([faults[0]]);
});
