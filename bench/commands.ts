import { execFileSync } from 'node:child_process';
import { inTurns, report, timed } from './support/measure.js';
import { BIN } from './support/servers.js';

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });
const ms =
  (...args) =>
  async () =>
    (await timed(() => node(...args))).ms;

const [figure, baseline] = await inTurns(21, ms(BIN, 'sim', 'psi'), ms('-e', '0'));
report({
  what: 'botworlds sim psi',
  unit: 'ms',
  figure,
  baseline,
  against: 'an empty Node start',
  atMost: 3.5,
});

const PEAK =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

async function sweep(seeds, jobs) {
  const { ms: took, value } = await timed(() =>
    node(
      '--import',
      PEAK,
      BIN,
      'sweep',
      'psi',
      '--net',
      'hostile',
      '--seeds',
      `1..${seeds}`,
      '--jobs',
      String(jobs),
    ),
  );
  return { rate: (1000 * seeds) / took, megabytes: Number(value.trim().split('\n').at(-1)) / 1000 };
}

const [one, two, short] = [await sweep(2000, 1), await sweep(2000, 2), await sweep(400, 2)];
report({
  what: 'A sweep on two jobs',
  unit: 'runs/s',
  figure: two.rate,
  baseline: one.rate,
  against: 'one job',
  atLeast: 1.7,
});
report({
  what: 'Peak memory for 2,000 seeds',
  unit: 'MB',
  figure: two.megabytes,
  baseline: short.megabytes,
  against: '400 seeds',
});
