import { formatDuration } from '../../actors/duration.js';
import type { Mishap } from '../../actors/journal.js';
import { RANDOM_FAULTS } from '../../net/conditions.js';
import { isExact, isForeign } from '../programs/cast.js';
import type { Violation } from '../run/monitor.js';
import { Simulation } from '../run/simulation.js';
import { withoutHosts } from '../scenario/faults.js';
import { planRun, seatsOf, type Loaded } from '../scenario/plan.js';
import {
  MAX_FAULTS,
  scenarioSchema,
  type Scenario,
  type WrittenFault,
} from '../scenario/schema.js';
import { ENDLESS, RETRIES } from './seed.js';
import type { Failure } from './tally.js';

/** The runs that one shrink may try. What it has by then still fails, but may not be the least. */
export const MAX_TRIES = 1000;

/** With a process each try takes real time, so a shrink is given this long. */
export const MAX_INEXACT_MS = 120_000;
/** The invariants whose first failure is shrunk. */
const MAX_SHRINKS = 5;

export interface Shrunk {
  readonly invariant: string;
  readonly seed: number;
  /** It breaks the invariant with its own `seed`, and has no random fault left. */
  readonly scenario: Scenario;
  /** What the violation says in that scenario. */
  readonly detail: string;
  readonly bots: number;
  readonly faults: number;
  readonly before: { readonly bots: number; readonly faults: number };
}

type Bots = NonNullable<Scenario['bots']>;

/** A scenario with each bot and each fault an item of its own, so that any can be taken out. */
interface Case extends Scenario {
  readonly bots: Bots;
  readonly faults: WrittenFault[];
}

/** Shrinks those of the failures that can be. */
export async function shrinkEach(
  loaded: Loaded,
  failures: readonly Failure[],
  signal: AbortSignal,
  onStart?: (failure: Failure) => void,
): Promise<Shrunk[]> {
  const all: Shrunk[] = [];
  const ending = failures.filter(({ invariant }) => !ENDLESS.includes(invariant));
  for (const failure of ending.slice(0, MAX_SHRINKS)) {
    if (signal.aborted) break;
    onStart?.(failure);
    const shrunk = await shrink(loaded, failure.seed, failure.invariant, signal);
    if (shrunk) all.push(shrunk);
  }
  return all;
}

/** Cuts a failing run down to the fewest bots and faults that show the same bug. */
export async function shrink(
  loaded: Loaded,
  seed: number,
  invariant: string,
  signal?: AbortSignal,
): Promise<Shrunk | undefined> {
  let tries = 0;
  const isRepeatable = isExact(loaded.worldModule);
  const endMs = isRepeatable ? Infinity : performance.now() + MAX_INEXACT_MS;
  const isOver = (): boolean => Boolean(signal?.aborted) || performance.now() > endMs;
  const violationIn = (scenario: Case): Promise<Violation | undefined> =>
    firstViolation({ ...loaded, scenario }, seed, isOver);
  let first: Case | undefined;
  let original: Violation | undefined;
  for (let n = isRepeatable ? 0 : RETRIES; n >= 0 && original?.invariant !== invariant; n--) {
    first = await spellOut(loaded, seed, isOver);
    original = first.faults.length <= MAX_FAULTS ? await violationIn(first) : undefined;
  }
  if (!first || original?.invariant !== invariant) return undefined;
  const hosts = planRun({ ...loaded, scenario: first }, seed).roles.map(({ name }) => name);
  const bugOf = signature(hosts);
  const bug = bugOf(original);
  let [best, detail] = [first, original.detail];
  const attempt = async (candidate: Case): Promise<boolean> => {
    if (++tries > MAX_TRIES || isOver()) return false;
    // Lets a Ctrl-C in.
    await new Promise(setImmediate);
    const violation = await violationIn(candidate);
    if (!violation || bugOf(violation) !== bug) return false;
    // A process may have failed by luck, and then no later cut would hold.
    if (!isRepeatable && !(await violationIn(candidate))) return false;
    [best, detail] = [candidate, violation.detail];
    return true;
  };
  // Most bugs need only the bots that the violation names, and each later try is then short.
  const named = best.bots.filter(({ name = '' }) => detail.split(/[^\w-]+/).includes(name));
  if (named.length > 0 && named.length < best.bots.length) await attempt(withBots(best, named));
  for (let size = Infinity; sizeOf(best) < size;) {
    size = sizeOf(best);
    await removeChunks(best.faults, (faults) => attempt({ ...best, faults }));
    await removeChunks(best.bots, (bots) => attempt(withBots(best, bots)));
    for (const candidate of renumbered(best)) if (await attempt(candidate)) break;
  }
  for (const candidate of simplified(() => best)) await attempt(candidate);
  const count = ({ bots, faults }: Case): Shrunk['before'] => ({
    bots: bots.length,
    faults: faults.length,
  });
  const scenario = { ...best, bots: [...best.bots, ...absentees(loaded, best)] };
  return { invariant, seed, scenario, detail, ...count(best), before: count(first) };
}

/** A user's client or entrant joins any scenario that does not name it. */
function absentees({ worldModule, entrants = [] }: Loaded, { bots }: Case): Bots {
  return Object.entries(worldModule.bots)
    .filter(([kind, bot]) => isForeign(bot) || entrants.includes(kind))
    .filter(([kind]) => !bots.some(({ bot }) => bot === kind))
    .map(([bot]) => ({ bot, count: 0 }));
}

function sizeOf({ bots, faults }: Case): number {
  return bots.length + faults.length;
}

/**
 * What tells one bug from another: the violation's words, without the hosts and figures that change
 * as a run shrinks. What a program threw is taken word for word, wherever it was thrown.
 */
function signature(hosts: readonly string[]): (violation: Violation) => string {
  const names = new Set(hosts);
  return ({ invariant, detail }) => {
    const anonymous = detail.replace(/[\w-]+/g, (word) => (names.has(word) ? '@' : word));
    if (invariant === 'no-throw') return `${invariant} ${anonymous.replace(/^.*?: /, '')}`;
    const plain = anonymous.replace(/@(, @)*( and \d+ more)?/g, '@').replace(/-?\d+(\.\d+)?/g, '#');
    return `${invariant} ${plain}`;
  };
}

/** Runs no further than the violation. A case that is no longer a valid scenario has none. */
async function firstViolation(
  loaded: Loaded,
  seed: number,
  isOver: () => boolean,
  watch?: (simulation: Simulation) => void,
): Promise<Violation | undefined> {
  let simulation: Simulation | undefined;
  try {
    simulation = new Simulation(planRun(loaded, seed));
    watch?.(simulation);
    const { violations } = simulation.monitor;
    await simulation.advance(() => violations.length > 0 || isOver());
    return violations[0];
  } catch {
    return undefined;
  } finally {
    simulation?.close();
  }
}

/** The same run, with the faults that its seed drew written out one by one. */
async function spellOut(loaded: Loaded, seed: number, isOver: () => boolean): Promise<Case> {
  const plan = planRun(loaded, seed);
  const { scenario } = plan;
  const faults = (scenario.faults ?? []).filter(({ link }) => !link);
  await firstViolation(loaded, seed, isOver, ({ run }) =>
    run.entry$.subscribe((entry) => {
      if (entry.type === 'mishap')
        faults.push({
          link: [entry.host, entry.peer],
          packet: entry.packet,
          ...written(entry.mishap),
        });
    }),
  );
  const chance = new Set<string>([...RANDOM_FAULTS, 'lag', 'stallFor']);
  const net = Object.fromEntries(
    Object.entries(scenario.net ?? {}).filter(([key]) => !chance.has(key)),
  );
  return { ...scenario, seed, net, faults, bots: oneByOne(scenario) };
}

function written({ delay, duplicate, merge, split, ...rest }: Mishap): WrittenFault {
  const times = Object.entries({ delay, duplicate, merge }).flatMap(([key, ms]) =>
    ms === undefined ? [] : [[key, formatDuration(ms)] as const],
  );
  return { ...rest, ...Object.fromEntries(times), ...(split && { split: [...split] }) };
}

/** Each keeps its name, and so its random stream, when others are taken out. */
function oneByOne(scenario: Scenario): Bots {
  return seatsOf(scenarioSchema.parse(scenario).bots).map(
    ({ name, startMs, entry: { bot, settings, mustSucceed } }) => ({
      bot,
      name,
      ...(startMs > 0 && { at: formatDuration(startMs) }),
      ...(settings && { settings }),
      ...(mustSucceed && { mustSucceed }),
    }),
  );
}

function withBots(current: Case, bots: Bots): Case {
  const gone = new Set(current.bots.filter((bot) => !bots.includes(bot)).map(({ name }) => name));
  return {
    ...current,
    bots,
    faults: withoutHosts(current.faults, gone),
  };
}

/** Delta debugging: takes out ever smaller runs of items, and keeps each cut that `attempt` accepts. */
async function removeChunks<T>(all: T[], attempt: (items: T[]) => Promise<boolean>): Promise<void> {
  let items = all;
  for (let size = all.length; size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let at = 0; at < items.length;) {
      const rest = items.toSpliced(at, size);
      if (await attempt(rest)) items = rest;
      else at += size;
    }
  }
}

/** How many early packets a fault is moved to, to see whether it can cause the failure alone. */
const EARLY_PACKETS = 12;

/**
 * A fault may matter only because it makes a resend, and so puts the guilty fault on the right
 * packet. These cases take it out and move the others.
 */
function* renumbered(current: Case): Generator<Case> {
  const { faults } = current;
  if (faults.length < 2) return;
  for (const [index, { link }] of faults.entries()) {
    if (!link) continue;
    const rest = faults.toSpliced(index, 1);
    for (const links of [[link], [link.toReversed()], [link, link.toReversed()]]) {
      const moves = (fault: WrittenFault, at: number): boolean =>
        at >= index &&
        (fault.packet ?? 0) > 1 &&
        links.some((each) => each.join() === fault.link?.join());
      if (rest.some(moves)) {
        yield {
          ...current,
          faults: rest.map((fault, at) =>
            moves(fault, at) ? { ...fault, packet: (fault.packet ?? 0) - 1 } : fault,
          ),
        };
      }
    }
  }
  for (const fault of faults
    .filter(({ link }) => link)
    .slice(-3)
    .reverse()) {
    for (let packet = 1; packet <= EARLY_PACKETS; packet++)
      yield { ...current, faults: [{ ...fault, packet }] };
  }
}

/** The same bots and faults, plainer: no jitter, and one cut in place of several. */
function* simplified(best: () => Case): Generator<Case> {
  const { minimum, ...brief } = best();
  if (minimum !== undefined) yield brief;
  for (const key of ['jitter', 'bandwidth', 'latency', 'until']) {
    const net = Object.fromEntries(
      Object.entries(best().net ?? {}).filter(([each]) => each !== key),
    );
    yield { ...best(), net };
  }
  for (const [index, fault] of best().faults.entries()) {
    for (const cut of fault.split ?? []) {
      if (best().faults[index]?.split?.length === 1) break;
      yield { ...best(), faults: best().faults.with(index, { ...fault, split: [cut] }) };
    }
  }
}
