import { availableParallelism } from 'node:os';
import { Argument, InvalidArgumentError, Option } from 'commander';
import { duration } from '../actors/duration.js';
import { LOOPBACK, parseAddress, type Address } from '../actors/network.js';
import { enter, loadEntrants, withEntrants } from '../lab/arena/entrants.js';
import { InputError, unknown } from '../lab/input-error.js';
import { assertCast, type UserCode } from '../lab/programs/cast.js';
import { withPrograms } from '../lab/programs/load.js';
import { resolveAddress } from '../lab/run/socket-environment.js';
import { parseDocument } from '../lab/scenario/document.js';
import { loadScenario, worldOfScenario } from '../lab/scenario/load.js';
import { override, parseAssignments } from '../lab/scenario/overrides.js';
import type { Loaded } from '../lab/scenario/plan.js';
import { MAX_BOTS, type Scenario } from '../lab/scenario/schema.js';
import { assertValid } from '../lab/scenario/validate.js';
import type { SeedRange } from '../lab/sweep/sweep.js';
import { conditionsSchema } from '../net/conditions.js';
import { PRESETS } from '../net/presets.js';
import type { World } from '../worlds/world.js';
import { asArgument, log, text as line } from './output.js';

export function integer(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** A preset's name, or conditions as a scenario writes them. */
export function parseNet(text: string): NonNullable<Scenario['net']> {
  const preset = PRESETS.find((name) => name === text);
  if (preset) return preset;
  if (/^\w+ *[:=]/.test(text))
    throw new InputError(
      `--net takes conditions in braces: '{${text.replace(/ *[:=] */g, ': ')}}'`,
    );
  if (!text.startsWith('{')) throw new InputError(unknown('--net', text, PRESETS));
  const { value } = parseDocument(text, '--net');
  assertValid(conditionsSchema, value, ['net']);
  return value;
}

/** The options that several commands share. Commander wants a fresh one for each command. */
export const option = {
  seed: (): Option =>
    new Option('--seed <n>', 'the seed of every random choice (default: 1)').argParser(
      integer(0, Number.MAX_SAFE_INTEGER),
    ),
  net: (): Option =>
    new Option(
      '--net <preset>',
      `the network: ${PRESETS.join(', ')}, or conditions such as '{loss: 0.1}'`,
    ),
  set: (): Option =>
    new Option('--set <key=value>', "one of the world's settings; may be repeated").argParser(
      repeated,
    ),
  count: (): Option =>
    new Option('--count <n>', 'the number of bots, of all kinds together').argParser(
      integer(1, MAX_BOTS),
    ),
  trace: (): Option =>
    new Option('--trace <file>', 'record every event in this file, for `replay`'),
  html: (): Option =>
    new Option('--html <file>', 'also write the result as a web page, in one file'),
  out: (): Option => new Option('--out <dir>', 'the folder for photos and other received files'),
  entrant: (): Option =>
    new Option(
      '--entrant <module or command>',
      'your own strategy, such as mine.ts; may be repeated',
    ).argParser(repeated),
  server: (): Option =>
    new Option(
      '--server <spec>',
      "your own program in the server's place, such as './server.mjs {port}'",
    ),
  client: (): Option =>
    new Option('--client <spec>', 'your own program as one more client; may be repeated').argParser(
      repeated,
    ),
  seeds: (range: string): Option =>
    new Option('--seeds <A..B>', 'the range of seeds to run, both ends included')
      .argParser(seedRange)
      .default(seedRange(range), range),
  host: (): Option => new Option('--host <address>', 'the address to listen on').default(LOOPBACK),
  jobs: (): Option =>
    new Option('--jobs <n>', 'how many runs to make at once')
      .argParser(integer(1, 256))
      .default(availableParallelism(), 'one for each core'),
  watch: (): Option => new Option('--watch', 'show the run live, in the terminal dashboard'),
  json: (): Option => new Option('--json', 'print the result as one JSON document'),
};

export function worldArgument(): Argument {
  return new Argument('<world>', 'the name of a world, from `botworlds list`');
}

export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  botworlds ${command}`).join('\n')}`;
}

export interface ScenarioOptions extends UserCode {
  readonly net?: string;
  readonly set?: string[];
  readonly count?: number;
}

/** The shared options as they are parsed. One that a command does not take is never set. */
export interface SharedOptions extends ScenarioOptions {
  readonly seed?: number;
  readonly trace?: string;
  readonly html?: string;
  readonly out?: string;
  readonly watch?: boolean;
  readonly json?: boolean;
}

export async function scenarioFrom(name: string, options: ScenarioOptions): Promise<Loaded> {
  const { net, set = [], count, entrant: specs = [] } = options;
  // The scenario may name the entrants and clients as bots, so they are loaded before it is checked.
  const hasCode = specs.length > 0 || (options.server ?? options.client) !== undefined;
  const plain = hasCode ? await worldOfScenario(name) : undefined;
  const worldModule = plain && (await withPrograms(plain, options));
  const entrants = worldModule ? await loadEntrants(worldModule, specs) : [];
  const loaded = await loadScenario(name, worldModule && withEntrants(worldModule, entrants));
  assertCast(loaded.worldModule);
  const settings = parseAssignments(loaded.worldModule.world, set);
  return enter(
    override(loaded, { net: net === undefined ? undefined : parseNet(net), count, settings }),
    entrants,
  );
}

/** The command-line arguments that ask for the same scenario again. */
export function scenarioWords(name: string, options: ScenarioOptions): string[] {
  const { net, count, set } = options;
  return [asArgument(name), ...flagsOf({ net, count, set }), ...userCodeWords(options)];
}

export function userCodeWords({ world, server, client, entrant }: UserCode): string[] {
  return flagsOf({ world, server, client, entrant });
}

/** Turns options back into command-line arguments, in the order given. */
export function flagsOf(
  options: Record<string, string | number | readonly string[] | undefined>,
): string[] {
  return Object.entries(options).flatMap(([name, values]) => flagged(`--${name}`, values));
}

export function flagged(flag: string, values: string | number | readonly string[] = []): string[] {
  return [values].flat().flatMap((value) => [flag, String(value)]);
}

function seedRange(text: string): SeedRange {
  const [, from, to = from] = /^(\d{1,15})(?:\.\.(\d{1,15}))?$/.exec(text) ?? [];
  if (from === text && Number(from) > 1)
    log(
      line(
        `--seeds ${text} runs seed ${text} alone; --seeds 1..${text} runs ${text} seeds`,
        'warn',
      ),
    );
  if (from !== undefined && Number(to) >= Number(from))
    return { from: Number(from), to: Number(to) };
  throw new InvalidArgumentError('Expected a range such as 1..1000.');
}

export function time(text: string): number {
  const ms = duration.safeParse(text).data;
  if (!ms) throw new InvalidArgumentError('Expected a time such as 30s or 5m.');
  return Math.ceil(ms);
}

/** Aborted by the first SIGINT or SIGTERM. A second one ends the process as usual. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => controller.abort());
  return controller.signal;
}

export async function addressFrom(world: World, text: string): Promise<Address> {
  if (/\s|\{port}|^\.{0,2}\//.test(text))
    throw new InputError(
      `"${text}" is not a host:port; to have check or sweep start a program, give it with --server`,
    );
  const address = /^\d+$/.test(text) ? undefined : parseAddress(text, world.port);
  if (!address)
    throw new InputError(`expected host:port, such as 127.0.0.1:${world.port}, not "${text}"`);
  return resolveAddress(world, address);
}
