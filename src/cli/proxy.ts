import type { Command } from 'commander';
import { formatAddress } from '../actors/network.js';
import { Random } from '../actors/random.js';
import { describeValue } from '../lab/describe.js';
import { proxyFor, type Proxying } from '../lab/proxy/proxy.js';
import { RAW } from '../lab/raw.js';
import { LiveRun } from '../lab/run/live.js';
import { planServer } from '../lab/run/online.js';
import { hostileFaults } from '../lab/scenario/faults.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { scenarioSchema } from '../lab/scenario/schema.js';
import { conditionsSchema } from '../net/conditions.js';
import { presetConditions } from '../net/presets.js';
import { describeEntry } from '../lab/story/entry.js';
import type { World } from '../worlds/world.js';
import { tracing } from './files.js';
import { announce, runLive } from './live.js';
import { addressFrom, examples, integer, option, parseNet, type SharedOptions } from './options.js';
import { log, print, stamped, text } from './output.js';
import { screenFor, watchLive } from './watch.js';

interface Options extends SharedOptions {
  readonly port: number;
  readonly host: string;
  readonly udp?: boolean;
}

/** A proxy runs without a time limit, so `hostile` never calms down. Its partitions fall within this time. */
const OUTAGES_MS = 60_000;
const UNPRINTED = ['start', 'listen', 'read', 'refused', 'finish', 'stop'];

export function define(program: Command): void {
  program
    .command('proxy')
    .description('relay between a real client and server, and add network faults')
    .usage('[options] [world] <host:port>')
    .argument('<world>', 'optional: the world whose messages are printed')
    .argument('[host:port]', 'the real server')
    .option('--port <n>', 'where clients connect; 0 picks a free one', integer(0, 65_535), 0)
    .addOption(option.host())
    .option('--udp', 'relay UDP instead of TCP; not needed if a world is named')
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.seed())
    .addOption(option.trace())
    .addOption(option.watch())
    .addHelpText(
      'after',
      examples(
        'proxy psi 127.0.0.1:3999 --port 4000 --net lossy',
        `proxy 127.0.0.1:5353 --udp --net '{loss: 0.25}'`,
      ),
    )
    .action((first: string, second: string | undefined, options: Options) =>
      second === undefined ? run(undefined, first, options) : run(first, second, options),
    );
}

async function run(name: string | undefined, target: string, options: Options): Promise<void> {
  const { seed = 1, net = 'ideal', set = [], host, port, udp } = options;
  const worldModule = name === undefined ? RAW : await loadWorld(name);
  const world: World = udp ? { ...worldModule.world, transport: 'udp' } : worldModule.world;
  const server = await addressFrom(name === undefined ? { ...world, port: 0 } : world, target);
  const settings = parseAssignments(world, set);
  const planned = planServer({ ...worldModule, world }, settings, seed, [server]);
  const transport = udp ? 'udp' : planned.transport;
  const program = proxyFor(world, { transport, ...faultsOf(world, net, seed) });
  const roles = planned.roles.map((role) => ({ ...role, program }));
  const live = LiveRun.online(
    { ...planned, netName: net, roles },
    (member) => (member === formatAddress(server) ? server : { host, port }),
    '.',
  );
  const screen = screenFor(options);
  announce(live.run);
  const unprinted = name === undefined ? [...UNPRINTED, 'sent', 'heard'] : UNPRINTED;
  live.run.entry$.subscribe((entry) => {
    if (screen || unprinted.includes(entry.type)) return;
    const { who, what, tone } = describeEntry(world, entry, false);
    print([stamped(entry.t, `${who}  ${what}`, tone)]);
  });
  await tracing<unknown>(live.run, options.trace, 'proxy', () =>
    screen ? watchLive(live, screen) : runLive(live),
  );
}

function faultsOf(world: World, written: string, seed: number): Omit<Proxying, 'transport'> {
  const { assumes = {} } = world;
  const net = parseNet(written);
  const random = new Random(seed);
  const drawn =
    typeof net === 'string'
      ? presetConditions(net, random.stream('preset'), assumes, undefined)
      : net;
  const conditions = conditionsSchema.parse(drawn);
  if (net !== 'hostile') return { conditions, outages: [] };
  log(text(`hostile, with seed ${seed}: ${describeValue(drawn)}`, 'dim'));
  const sides = ['client', 'server'].map((side) => ({ name: side, peers: [], settings: {} }));
  const { never } = assumes;
  const outages = hostileFaults(random.stream('faults'), sides, { never }, OUTAGES_MS);
  return { conditions, outages: scenarioSchema.shape.faults.parse(outages) };
}
