import { networkInterfaces } from 'node:os';
import type { Command } from 'commander';
import { formatAddress, LOOPBACK, parseAddress, type Address } from '../actors/network.js';
import type { WorldModule } from '../bots/world-module.js';
import { enter, loadEntrants } from '../lab/arena/entrants.js';
import { InputError, lookUp, unknown } from '../lab/input-error.js';
import { atConsole } from '../lab/person.js';
import { logClients } from '../lab/run/client-log.js';
import { LiveRun } from '../lab/run/live.js';
import { loadSide } from '../lab/run/online.js';
import { ResidentBots } from '../lab/run/resident-bots.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { planRun, type Loaded } from '../lab/scenario/plan.js';
import type { WrittenSettings } from '../lab/scenario/settings.js';
import { whyUnreachable } from '../net/sockets/addresses.js';
import { isQuit } from '../worlds/engines/console/commands.js';
import type { World } from '../worlds/world.js';
import { folderFor, tracing } from './files.js';
import { announce, logEntries, runLive } from './live.js';
import {
  addressFrom,
  examples,
  integer,
  option,
  repeated,
  worldArgument,
  type SharedOptions,
} from './options.js';
import { print, text } from './output.js';
import { typedLines } from './typed-lines.js';
import { screenFor, watchLive } from './watch.js';

interface Options extends SharedOptions {
  readonly port?: number;
  readonly host: string;
  readonly peer?: string[];
  readonly bot?: string[];
}

const port = integer(0, 65_535);

export function define(program: Command): void {
  program
    .command('serve')
    .description('run a real server or peer, until Ctrl-C')
    .addArgument(worldArgument())
    .argument('[flags...]', "the world's own flags, which `botworlds list <world>` shows")
    .option('--port <n>', "the port to listen on; 0 picks a free one (default: the world's)", port)
    .addOption(option.host())
    .option('--peer <host:port>', 'a neighbour or server to join; may be repeated', repeated)
    .option('--bot <kind>', 'a bot that stays on the server; may be repeated', repeated)
    .addOption(option.set())
    .addOption(option.entrant())
    .addOption(option.seed())
    .addOption(option.out())
    .addOption(option.trace())
    .addOption(option.watch())
    .allowUnknownOption()
    .addHelpText(
      'after',
      examples(
        'serve psi',
        'serve robot-world --bot hunter --bot sniper',
        'serve psi --host 0.0.0.0 --port 4000 --set pilot=straight',
      ),
    )
    .action(run);
}

async function run(
  name: string,
  flags: string[],
  options: Options,
  command: Command,
): Promise<void> {
  const worldModule = await loadWorld(name);
  const { world } = worldModule;
  const { '-p': shortPort, ...given } = readFlags(world, flags, command);
  const settings = {
    ...(options.bot && worldModule.withBots),
    ...world.serveFlags?.toSettings(given),
    ...parseAssignments(world, options.set ?? []),
  };
  const peers = await Promise.all((options.peer ?? []).map((peer) => addressFrom(world, peer)));
  const own = {
    host: options.host,
    port: options.port ?? (shortPort === undefined ? world.port : port(shortPort)),
  };
  const entrants = await loadEntrants(worldModule, options.entrant ?? []);
  if (entrants.length > 0 && worldModule.arena?.seat === 'bots') {
    throw new InputError(`in ${name} an entrant is a client: use bot ${name} host:port --entrant`);
  }
  const attended = { ...worldModule, world: { ...world, server: atConsole(world.server) } };
  const plan = planRun(enter(loadSide(attended, { settings }, peers), entrants), options.seed ?? 1);
  if (plan.transport === 'udp') for (const peer of peers) assertReachable(own.host, peer);
  const out = folderFor(options.out);
  const live = LiveRun.online(
    plan,
    (member) => (member === 'server' ? own : (parseAddress(member) ?? own)),
    out,
  );
  const screen = screenFor(options);
  for (const kind of options.bot ?? []) lookUp('bot', worldModule.bots, kind);
  announce(live.run, (address) => {
    if (!screen) setImmediate(() => openConsole(live));
    const local = {
      ...address,
      host: /^(0\.0\.0\.0|::)$/.test(address.host) ? LOOPBACK : address.host,
    };
    if (options.bot)
      new ResidentBots(live.run, local, botsFor(worldModule, settings, options.bot, local), out);
  });
  logClients(live.run);
  if (!screen) logEntries(live.run, out);
  await tracing<unknown>(live.run, options.trace, 'serve', () =>
    screen ? watchLive(live, screen) : runLive(live),
  );
  const verdict = live.run.verdicts.get('server');
  if (verdict && !verdict.ok) throw new InputError(verdict.text);
}

/** A scenario for each bot of `--bot`. Several of one kind are numbered. */
function botsFor(
  worldModule: WorldModule,
  settings: WrittenSettings,
  kinds: readonly string[],
  server: Address,
): Loaded[] {
  return kinds.map((bot, n) => {
    const name = `${bot}-${kinds.slice(0, n + 1).filter((each) => each === bot).length}`;
    return loadSide(worldModule, { settings, bots: [{ bot, name }] }, [server]);
  });
}

function assertReachable(own: string, peer: Address): void {
  const isThisMachine = Object.values(networkInterfaces()).some((addresses) =>
    addresses?.some(({ address, internal }) => address === peer.host && !internal),
  );
  const reason = !isThisMachine && whyUnreachable(own, peer.host);
  if (reason) throw new InputError(`cannot send to ${formatAddress(peer)}: ${reason}`);
}

/** Reads a world's own flags, such as `-s 2`. Commander cannot, since it parses before the world is loaded. */
function readFlags(
  world: World,
  words: readonly string[],
  command: Command,
): Record<string, string> {
  const known = ['-p', ...Object.keys(world.serveFlags?.flags ?? {})];
  const given: Record<string, string> = {};
  for (let at = 0; at < words.length; at += 2) {
    const [flag = '', value] = words.slice(at);
    if (!known.includes(flag))
      throw new InputError(
        unknown('option', flag, [...known, ...command.options.flatMap(({ long }) => long ?? [])]),
      );
    if (flag === '-p' && !(/^\d+$/.test(value ?? '') && Number(value) < 65_536))
      throw new InputError('-p needs a port number');
    if (value === undefined) throw new InputError(`${flag} needs a value`);
    given[flag] = value;
  }
  return given;
}

/** Only a server with a console reads its input, so that the others can run in the background. */
function openConsole(live: LiveRun): void {
  const member = live.run.running.get('server');
  if (!member?.controls?.command) return;
  const reading = typedLines().subscribe((typed) =>
    member.host.guard(() => {
      if ('refusal' in typed) return print([text(typed.refusal)]);
      const answer = member.controls?.command?.(typed.line.trim());
      if (answer) print(answer.split('\n').map((each) => text(each)));
      if (member.controls?.isChat && isQuit(typed.line)) setImmediate(() => live.stop());
    }),
  );
  void live.ended.then(() => {
    reading.unsubscribe();
    process.stdin.destroy();
  });
}
