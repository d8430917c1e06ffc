// The test of one mutant: 20 hostile seeds of a world's two scenarios. It stops at the first failure.
import { loadScenario } from '../src/lab/scenario/load.js';
import { override } from '../src/lab/scenario/overrides.js';
import { runSeed } from '../src/lab/sweep/seed.js';

const SEEDS = 20;
const TIMEOUT_MS = 60_000;

const world = process.argv[2];
for (const name of [`${world}-stress`, world]) {
  const loaded = override(await loadScenario(name), { net: 'hostile' });
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { violation } = await runSeed(loaded, seed, { timeoutMs: TIMEOUT_MS });
    if (!violation) continue;
    console.log(`${name}, seed ${seed}: ${violation.invariant}: ${violation.detail}`);
    process.exit(1);
  }
}
