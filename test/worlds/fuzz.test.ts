// Real dialogues with bytes changed on the way, in both directions. Invariants may break, as the
// peers no longer keep the protocol, but no program may throw or spin. For a long run:
// FUZZ_RUNS=500 FUZZ_SEED=2 npx vitest run test/worlds/fuzz.test.ts
import { tap } from 'rxjs';
import { expect, test } from 'vitest';
import { Random } from '../../src/actors/random.js';
import { CATALOGUE } from '../../src/catalogue.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { planRun } from '../../src/lab/scenario/plan.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 2);
const FIRST_SEED = 1_000_000 * Number(process.env.FUZZ_SEED ?? 0);
const MAX_STEPS = process.env.FUZZ_RUNS ? 6000 : 1200;
const TOKENS = [
  '',
  '\0',
  '-1',
  '99999999999999999999',
  '1e999',
  'null',
  '{}',
  '[]',
  '"',
  '__proto__',
  '\xff\xff\xff\xff',
  '\r\n',
  ' ',
];

function mutate(random, bytes, earlier) {
  const text = bytes.toString('latin1');
  const at = random.int(0, text.length);
  const splice = (length, put) => text.slice(0, at) + put + text.slice(at + length);
  const words = [...text.matchAll(/[\w.-]+/g)];
  const word = words.length > 0 ? random.pick(words) : { index: 0, 0: '' };
  const changed = random.pick([
    () => splice(1, String.fromCharCode(random.int(0, 255))),
    () => splice(1, String.fromCharCode(text.charCodeAt(at) ^ (1 << random.int(0, 7)))),
    () => splice(random.int(0, 8), random.pick(TOKENS)),
    () => text.slice(0, word.index) + random.pick(TOKENS) + text.slice(word.index + word[0].length),
    () => text.slice(0, at),
    () => text + text,
    () => random.pick(earlier).toString('latin1'),
    () => random.bytes(random.int(1, 300)).toString('latin1'),
  ])();
  return Buffer.from(changed, 'latin1');
}

/** The same program, on a network that changes some of what it sends. */
function garbled(program, change) {
  const spoil = (socket, method) => {
    const send = socket[method].bind(socket);
    socket[method] = (bytes, to) => send(change(bytes), to);
  };
  return {
    start(host, config) {
      const { net } = host;
      host.net = {
        nameOf: (address) => net.nameOf(address),
        shutDown: (how) => net.shutDown(how),
        bind: (address) => net.bind(address).pipe(tap((socket) => spoil(socket, 'send'))),
        connect: (address) =>
          net.connect(address).pipe(tap((connection) => spoil(connection, 'write'))),
        listen: (address) =>
          net
            .listen(address)
            .pipe(
              tap(({ connection$ }) =>
                connection$.subscribe((connection) => spoil(connection, 'write')),
              ),
            ),
      };
      return program.start(host, config);
    },
  };
}

test.each(Object.keys(CATALOGUE))(
  '%s survives mutated dialogues',
  { timeout: 60_000 + 5000 * RUNS },
  async (name) => {
    const loaded = await loadScenario(name);
    let mutations = 0;
    for (let seed = FIRST_SEED + 1; seed <= FIRST_SEED + RUNS; seed++) {
      const random = new Random(seed).stream('fuzz');
      const rate = [0.03, 0.15, 0.01][seed % 3];
      const earlier = [];
      const change = (bytes) => {
        earlier.push(bytes);
        if (!random.chance(rate)) return bytes;
        mutations++;
        return mutate(random, bytes, earlier);
      };
      const plan = planRun(loaded, seed);
      const roles = plan.roles.map((role) => ({ ...role, program: garbled(role.program, change) }));
      const simulation = new Simulation({ ...plan, roles });
      const { reporter, violations } = simulation.monitor;
      const errors = [];
      simulation.run.entry$.subscribe(({ type, text }) => type === 'error' && errors.push(text));
      while (simulation.steps < MAX_STEPS && simulation.step());
      reporter.scene(undefined, simulation.nowMs);
      errors.push(
        ...violations
          .filter(({ detail }) => detail.startsWith('watching the run'))
          .map(({ detail }) => detail),
      );
      expect({ seed, errors }).toEqual({ seed, errors: [] });
    }
    expect(mutations).toBeGreaterThan(0);
  },
);
