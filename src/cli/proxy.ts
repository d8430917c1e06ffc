import type { Command } from 'commander';
import { formatAddress } from '../actors/network.js';
import { Random } from '../actors/random.js';
import { describeValue } from '../lab/describe.js';
import { proxyFor, type Proxying } from '../lab/proxy/proxy.js';
import { RAW } from '../lab/proxy/raw.js';
import { LiveRun } from '../lab/run/live.js';
import { planServer } from '../lab/run/online.js';
import { hostileFaults } from '../lab/scenario/faults.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { scenarioSchema } from '../lab/scenario/schema.js';
import { conditionsSchema } from '../net/conditions.js';
import { presetConditions } from '../net/presets.js';
import { describeEntry } from '../ui/entry.js';
import type { World } from '../worlds/world.js';
import { tracing } from './files.js';
import { announce, runLive } from './live.js';
import { addressFrom, examples, integer, option, parseNet } from './options.js';
import { log, print, text } from './output.js';
import { screenFor, watchLive } from './watch.js';

interface Options {
  readonly port: number;
  readonly host: string;
  readonly udp?: boolean;
  readonly net?: string;
  readonly set?: string[];
  readonly seed?: number;
  readonly trace?: string;
  readonly watch?: boolean;
}

/** A proxy has no end to heal before, so `hostile` stays so; its outages fall in this first stretch. */
const OUTAGES_MS = 60_000;

export function define(program: Command): void {
  program
    .command('proxy')
    .description('put seeded network faults between a real client and server')
    .usage('[options] [world] <host:port>')
    .argument('<world>', 'optional: the world whose messages are printed')
    .argument('[host:port]', 'the real server')
    .option('--port <n>', 'where clients connect; 0 picks a free one', integer(0, 65_535), 0)
    .addOption(option.host())
    .option('--udp', 'relay datagrams (a world brings its own transport)')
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
  const { seed = 1, host, port, udp } = options;
  const worldModule = name === undefined ? RAW : await loadWorld(name);
  const world: World = udp ? { ...worldModule.world, transport: 'udp' } : worldModule.world;
  const server = await addressFrom(world, target);
  const planned = planServer(
    { ...worldModule, world },
    parseAssignments(world, options.set ?? []),
    seed,
    [server],
  );
  const program = proxyFor(world, {
    transport: udp ? 'udp' : planned.transport,
    ...weatherOf(world, options.net ?? 'ideal', seed),
  });
  const plan = {
    ...planned,
    netName: options.net ?? 'ideal',
    roles: planned.roles.map((role) => ({ ...role, program })),
  };
  const live = LiveRun.online(
    plan,
    (member) => (member === formatAddress(server) ? server : { host, port }),
    '.',
  );
  const screen = screenFor(options);
  announce(live.run);
  live.run.entry$.subscribe((entry) => {
    const isTraffic = entry.type === 'sent' || entry.type === 'heard';
    if (
      screen ||
      ['start', 'listen', 'read', 'refused', 'finish', 'stop'].includes(entry.type) ||
      (isTraffic && name === undefined)
    )
      return;
    const { who, what, tone } = describeEntry(world, entry, false);
    print([text(`${(entry.t / 1000).toFixed(3).padStart(8)}  ${who}  ${what}`, tone)]);
  });
  await tracing<unknown>(live.run, options.trace, 'proxy', () =>
    screen ? watchLive(live, screen) : runLive(live),
  );
}

function weatherOf(
  { assumes = {} }: World,
  written: string,
  seed: number,
): Omit<Proxying, 'transport'> {
  const net = parseNet(written);
  const random = new Random(seed);
  const conditions =
    typeof net === 'string'
      ? presetConditions(net, random.stream('preset'), assumes, undefined)
      : net;
  if (net !== 'hostile') return { conditions: conditionsSchema.parse(conditions), outages: [] };
  log(text(`hostile, with seed ${seed}: ${describeValue(conditions)}`, 'dim'));
  const sides = ['client', 'server'].map((side) => ({ name: side, peers: [], settings: {} }));
  const outages = hostileFaults(
    random.stream('faults'),
    sides,
    { never: assumes.never },
    OUTAGES_MS,
  );
  return {
    conditions: conditionsSchema.parse(conditions),
    outages: scenarioSchema.shape.faults.parse(outages),
  };
}
