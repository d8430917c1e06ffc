import { formatDuration } from '../../actors/duration.js';
import type { Entry } from '../../actors/journal.js';
import type { WorldModule } from '../../bots/world-module.js';
import type { ClientCheck } from '../../worlds/checking/client-check.js';
import { Mismatch } from '../../worlds/checking/script.js';
import type { World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { plainReporter } from '../plain-reporter.js';
import { isExact } from '../programs/cast.js';
import { Simulation } from '../run/simulation.js';
import { adoptScenario } from '../scenario/load.js';
import { override } from '../scenario/overrides.js';
import { planRun, type Plan } from '../scenario/plan.js';
import type { WrittenSettings } from '../scenario/settings.js';
import { CLIENT, ClientDialogue } from './client-dialogue.js';
import { causeOf, resultsOf, skipped, verdictOf, type CheckResult } from './result.js';
import { selected } from './selection.js';
import type { Checking } from './suite.js';
import { Transcript } from './transcript.js';

const TIMEOUT_MS = 60_000;
/** Processes that are checked at once. */
const LANES = 6;
const NOBODY = { see: () => undefined };

export interface ClientChecking extends Checking {
  readonly seed: number;
  readonly settings: WrittenSettings;
  readonly isTyped: boolean;
}

/** Checks the user's client that `worldModule` holds, in one simulation for each check. */
export async function checkClient(
  worldModule: WorldModule,
  checking: ClientChecking,
): Promise<CheckResult[]> {
  const { world } = worldModule;
  const { name } = world;
  if (!world.clientChecks)
    throw new InputError(
      `the world ${name} has no checks for clients; try \`sweep ${name} --client\``,
    );
  const all = await world.clientChecks();
  const checks = selected(all, checking.only);
  const results = new Map<ClientCheck, CheckResult>();
  const learned = new Set<string>();
  const run = async (check: ClientCheck): Promise<void> => {
    results.set(check, await attempt(worldModule, check, checking, learned));
    checking.onProgress?.([...results.values()], checks.length);
  };
  const failed = (check: ClientCheck): boolean => results.get(check)?.status === 'failed';
  // Gates are the checks that others depend on, so they run even when they were not asked for.
  const gates = all.filter(({ gate }) => gate);
  const rest = checks.filter(({ gate }) => !gate);
  for (const gate of gates) await run(gate);
  const closed = gates.find(failed);
  const waiting = closed ? [] : [...rest];
  const lane = async (): Promise<void> => {
    for (let check; (check = waiting.shift());) await run(check);
  };
  const isRepeatable = isExact(worldModule);
  await Promise.all(Array.from({ length: isRepeatable ? 1 : LANES }, lane));
  // A process may have been slow only because the others ran beside it.
  const confirmed = new Set<string>();
  for (const check of isRepeatable ? [] : rest.filter(failed)) {
    const cause = (): string => causeOf(results.get(check) ?? skipped(check, ''));
    if (!confirmed.has(cause())) await run(check);
    if (failed(check)) confirmed.add(cause());
  }
  return resultsOf(checks, results, `the client failed ${closed?.id}`);
}

async function attempt(
  worldModule: WorldModule,
  check: ClientCheck,
  { seed, settings, isTyped }: ClientChecking,
  learned: Set<string>,
): Promise<CheckResult> {
  const { id, rule, ownServer, timeoutMs = TIMEOUT_MS } = check;
  let dialogue: ClientDialogue | undefined;
  let ending: { error: unknown } | undefined;
  const end = (error?: unknown): void => void (ending ??= { error });
  const world: World = {
    ...worldModule.world,
    ...(!ownServer && { invariants: () => NOBODY, reporter: plainReporter }),
    server: {
      start(host, config) {
        dialogue = new ClientDialogue(host, config, isTyped, learned, end);
        if (ownServer) worldModule.world.server.start(host, config);
        else dialogue.listen(plan.transport, config.address);
        dialogue.begin(check);
      },
    },
  };
  const limit = formatDuration(timeoutMs);
  const scenario = { ...check.scenario, world: world.name, limit, minimum: limit };
  const loaded = await adoptScenario(id, scenario, undefined, { ...worldModule, world });
  const plan: Plan = planRun(override(loaded, { settings }), seed, { recovers: false });
  const simulation = new Simulation(plan);
  const transcript = new Transcript(plan, 'client');
  simulation.run.entry$.subscribe((entry) => {
    if (!ending) note(transcript, entry);
    if (dialogue) dialogue.files ??= simulation.run.running.get(CLIENT)?.host.files;
    dialogue?.see(entry);
    if (entry.type === 'blame' && entry.peer === CLIENT)
      end(new Mismatch(entry.rule, 'a client that broke this rule'));
    // How a client ends is for the script to judge.
    const broken = simulation.monitor.violations.find(
      ({ invariant }) => invariant !== 'exit-status',
    );
    if (broken?.invariant === 'no-throw')
      end(new Mismatch('a client that does not throw', broken.detail));
    else if (broken)
      end(new Mismatch(`the invariant "${broken.invariant}" to hold`, broken.detail));
  });
  try {
    await simulation.advance(() => ending !== undefined);
  } finally {
    simulation.close();
  }
  const { error } = ending ?? {
    error: new Mismatch('the dialogue to finish', `one still going after ${timeoutMs} ms`),
  };
  return { id, rule, ms: simulation.nowMs, ...verdictOf(error, () => transcript.toLines()) };
}

/**
 * Adds an entry to the transcript from the lab's point of view: what the client sent was
 * `received`.
 */
function note(transcript: Transcript, entry: Entry): void {
  if (entry.host !== CLIENT) return;
  if (entry.type === 'sent' && entry.bytes.length > 0)
    transcript.add(entry.t, '', 'received', entry.bytes);
  else if (entry.type === 'read') transcript.add(entry.t, '', 'sent', entry.bytes);
  else if (entry.type === 'close')
    transcript.add(entry.t, '', entry.by === 'self' ? 'closed' : 'hung up');
}
