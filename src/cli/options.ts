import { InvalidArgumentError, Option } from 'commander';
import { parseAddress, type Address } from '../actors/network.js';
import { InputError, unknown } from '../lab/input-error.js';
import { resolveAddress } from '../lab/run/socket-venue.js';
import { loadScenario, type Loaded } from '../lab/scenario/load.js';
import { override, parseAssignments } from '../lab/scenario/overrides.js';
import { MAX_BOTS } from '../lab/scenario/schema.js';
import { PRESETS, type Preset } from '../net/presets.js';
import type { World } from '../worlds/world.js';

export function integer(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function preset(text: string): Preset {
  const found = PRESETS.find((name) => name === text);
  if (!found) throw new InputError(unknown('--net', text, PRESETS));
  return found;
}

/** The options that several commands share. Commander wants a fresh one for each command. */
export const option = {
  seed: (): Option =>
    new Option('--seed <n>', 'the seed of every random choice (default: 1)').argParser(
      integer(0, Number.MAX_SAFE_INTEGER),
    ),
  net: (): Option =>
    new Option('--net <preset>', `the network: ${PRESETS.join(', ')}`).argParser(preset),
  set: (): Option =>
    new Option('--set <key=value>', "one of the world's settings; may be repeated").argParser(
      repeated,
    ),
  count: (): Option =>
    new Option('--count <n>', 'the number of bots').argParser(integer(1, MAX_BOTS)),
  trace: (): Option => new Option('--trace <file>', 'write every event there, as JSON Lines'),
  out: (): Option => new Option('--out <dir>', 'the folder for photos and other received files'),
  json: (): Option => new Option('--json', 'print the result as one JSON document'),
};

export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  botworlds ${command}`).join('\n')}`;
}

export interface ScenarioOptions {
  readonly net?: Preset;
  readonly set?: string[];
  readonly count?: number;
}

export async function scenarioFrom(
  name: string,
  { net, set = [], count }: ScenarioOptions,
): Promise<Loaded> {
  const loaded = await loadScenario(name);
  return override(loaded, { net, count, settings: parseAssignments(loaded.listing.world, set) });
}

/** The words that ask for the same scenario again. */
export function scenarioWords(name: string, { net, set = [], count }: ScenarioOptions): string[] {
  return [
    name,
    ...(net ? ['--net', net] : []),
    ...(count ? ['--count', String(count)] : []),
    ...setWords(set),
  ];
}

export function setWords(set: readonly string[] = []): string[] {
  return set.flatMap((assignment) => ['--set', assignment]);
}

export async function addressFrom(world: World, text: string): Promise<Address> {
  const address = /^\d+$/.test(text) ? undefined : parseAddress(text, world.port);
  if (!address)
    throw new InputError(`expected host:port, such as 127.0.0.1:${world.port}, not "${text}"`);
  return resolveAddress(world, address);
}
