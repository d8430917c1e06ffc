import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameError } from '../../../src/actors/framing.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { codecOf } from '../../../src/worlds/engines/rooms/codec/index.js';
import { chatWorld } from '../../../src/worlds/engines/rooms/index.js';
import {
  failedChecks,
  failures,
  load,
  onSockets,
  simulate,
  withServer,
} from '../../support/runs.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';

// What the tests of the chat worlds over TCP have in common.

/** The world, with a server whose definition is changed. */
export function planted(worldModule, definition, change) {
  return withServer(worldModule, chatWorld({ ...definition, ...change }).server);
}

/** The invariants that a journal breaks, when it has only bytes, and what a server stores or drops. */
export function brokenByBytes({ world }, { entries, runInfo, virtualMs }) {
  const broken = [];
  const violate = (invariant, detail) => broken.push(`${invariant}: ${detail}`);
  const checker = world.invariants(runInfo, violate, () => {});
  for (const entry of entries) {
    const isFact = ['stores', 'evicted'].includes(entry.note?.type);
    if (isFact || !['note', 'heard', 'finish', 'blame'].includes(entry.type))
      checker.see({ ...entry, message: undefined });
  }
  checker.end(virtualMs);
  return broken;
}

/** One run, with what a checker is told at its start. */
export async function journalled(worldModule, scenario, overrides) {
  let runInfo;
  const invariants = (...given) => {
    [runInfo] = given;
    return worldModule.world.invariants(...given);
  };
  const world = { ...worldModule.world, invariants };
  return { ...(await simulate({ ...worldModule, world }, scenario, overrides)), runInfo };
}

/** The messages of a run that the server, or else the bots, sent. */
export function sentBy(end, { entries }) {
  return entries
    .filter(({ type, host }) => type === 'sent' && (host === 'server') === (end === 'server'))
    .map(({ message }) => message);
}

export function testCodec(name, format, { requests, replies = requests, fragments }) {
  test.each([
    ['server', requests],
    ['client', replies],
  ])(`${name}: the %s reads what was written, however it is split`, (end, message) => {
    const { decode, encode } = codecOf(format, end);
    fc.assert(
      fc.property(fc.array(message, { maxLength: 4 }), cuts, (messages, lengths) => {
        const bytes = Buffer.concat(messages.map(encode));
        expect(decodeAll(decode, pieces(bytes, lengths))).toEqual(messages);
      }),
    );
  });

  test(`${name}: junk is malformed or too long, and never throws`, () => {
    const part = fc.oneof(
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      fc.constantFrom(...fragments),
    );
    fc.assert(
      fc.property(fc.array(part), fc.constantFrom('server', 'client'), (parts, end) => {
        try {
          const heard = decodeAll(
            codecOf(format, end).decode,
            parts.map((each) => Buffer.from(each)),
          );
          for (const { type } of heard) expect(type).toBeTypeOf('string');
        } catch (error) {
          expect(error).toBeInstanceOf(FrameError);
        }
      }),
    );
  });
}

/**
 * `bugs` are rows of: what is wrong, the change to the session, its invariant, its check. Rows of
 * `subtleBugs` have no check. Those of `liberties` change the session as the spec allows.
 */
export function testWorld(worldModule, definition, { settings = {}, bugs, subtleBugs, liberties }) {
  const small = (more = {}) => ({
    settings: { ...settings, remarks: 5, ...more },
    bots: [{ bot: 'regular', count: 3 }],
    limit: '1m',
  });

  test('the bundled scenario holds, delivers, and has a scene', async () => {
    const { violations, outcome, reporter } = await simulate(worldModule, definition.name);
    expect(violations).toEqual([]);
    expect(outcome.delivered).toBeGreaterThan(50);
    expect(reporter.scene()[0].lines.length).toBeGreaterThan(50);
  });

  test('a run repeats by its seed', async () => {
    const digestOf = async (seed) =>
      (await simulate(worldModule, small(), { seed, net: 'hostile' })).digest;
    const first = await digestOf(7);
    expect(await digestOf(7)).toBe(first);
    expect(await digestOf(8)).not.toBe(first);
  });

  test('hostile networks break no invariant', async () => {
    expect(await failures(worldModule, small(), 8)).toEqual([]);
  });

  test('it runs on sockets', async () => {
    const { violations, outcome } = await onSockets(
      worldModule,
      small({ pause: '15ms', remarks: 8 }),
    );
    expect(violations).toEqual([]);
    expect(outcome.delivered).toBeGreaterThan(0);
  });

  test('the server passes its checks', async () => {
    expect(await failedChecks(worldModule, { settings })).toEqual([]);
  });

  test.each(bugs)(
    'a server that %s is caught',
    async (_, bug, invariant, id, scenario = small()) => {
      const broken = planted(worldModule, definition, { session: definition.session.provide(bug) });
      const run = await journalled(broken, scenario);
      expect(run.violations.map((violation) => violation.invariant)).toContain(invariant);
      expect(brokenByBytes(broken, run)).not.toEqual([]);
      expect(await failedChecks(broken, { settings, only: [id] })).toMatchObject([{ id }]);
    },
  );

  const stress = `${definition.name}-stress`;
  const changed = (change) =>
    planted(worldModule, definition, { session: definition.session.provide(change) });

  test('the stress scenario holds, also by its bytes alone, and at the clients’ ends alone', async () => {
    for (const seed of [1, 2]) {
      const run = await journalled(worldModule, stress, { seed });
      const entries = run.entries.filter(({ host }) => host !== 'server');
      expect(run.violations).toEqual([]);
      expect(brokenByBytes(worldModule, run)).toEqual([]);
      expect(brokenByBytes(worldModule, { ...run, entries })).toEqual([]);
    }
  });

  test.each(subtleBugs)('stress catches a server that %s', async (_, bug, invariant, given) => {
    const broken = new Set();
    for (let seed = 1; seed <= 8 && !broken.has(invariant); seed++) {
      const { violations } = await simulate(changed(bug), stress, { seed, settings: given });
      for (const violation of violations) broken.add(violation.invariant);
    }
    expect([...broken]).toContain(invariant);
  });

  test.each(liberties)(
    'a server that %s leaves the page, but not the spec',
    async (_, change, given) => {
      let run;
      for (let seed = 1; seed <= 30 && !run?.violations.length; seed++) {
        run = await journalled(changed(change), stress, { seed, settings: given });
        expect(brokenByBytes(worldModule, run)).toEqual([]);
      }
      expect(run.violations).not.toEqual([]);
    },
  );

  test('nonsense from a bot that is not known to be rude is caught, at either end', async () => {
    const bots = { stranger: worldModule.bots.clumsy };
    const run = await journalled(
      { ...worldModule, bots },
      { settings, bots: [{ bot: 'stranger' }] },
    );
    const entries = run.entries.filter(({ host }) => host !== 'server');
    expect(run.violations[0].invariant).toBe('well-formed');
    expect(brokenByBytes(worldModule, { ...run, entries })[0]).toMatch(/^well-formed: stranger/);
  });

  test('a server that drops the start of a split request fails only on a bad network', async () => {
    const format = (given) => {
      const sound = definition.protocol.format(given);
      const whole = (held) => (sound.measure(held) ?? Infinity) <= held.length;
      return {
        ...sound,
        measure: (held) => (whole(held) ? sound.measure(held) : held.length),
        parseRequest: (frame) => sound.parseRequest(whole(frame) ? frame : Buffer.alloc(300)),
      };
    };
    const broken = planted(worldModule, definition, {
      protocol: { ...definition.protocol, format },
    });
    expect(await failures(broken, small(), 2, { net: 'lan' })).toEqual([]);
    const [{ seed, invariant }] = await failures(broken, small(), 3);
    expect(invariant).toBe('heard-as-sent');
    const shrunk = await shrink(await load(broken, small(), { net: 'hostile' }), seed, invariant);
    expect(shrunk.faults).toBeLessThanOrEqual(3);
  });
}

/** A person's session beside some bots: `type` types a line and lets two seconds pass. */
export async function playing(worldModule, bots, settings = {}) {
  const withPlayer = { ...worldModule, bots: { ...worldModule.bots, player: worldModule.player } };
  const scenario = { settings, bots: [{ bot: 'player', name: 'human' }, ...bots] };
  const simulation = new Simulation(planRun(await load(withPlayer, scenario), 1));
  const wait = () => {
    const endMs = simulation.nowMs + 2000;
    while (simulation.nowMs < endMs && simulation.step());
  };
  wait();
  const { controls } = simulation.run.running.get('human');
  return {
    simulation,
    type(line) {
      const answer = controls.command(line);
      wait();
      return answer;
    },
    screen: () =>
      controls.scene()[0].lines.map(({ from, text }) => (from ? `${from}: ${text}` : text)),
  };
}
