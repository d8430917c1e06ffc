import { InvalidArgumentError, type Command } from 'commander';
import { arenaOf, loadEntrants, parseEntrant } from '../lab/arena/entrants.js';
import type { Standing } from '../lab/arena/standings.js';
import { planMatch, play, schedule, type Match } from '../lab/arena/tournament.js';
import { InputError, unknown } from '../lab/input-error.js';
import { Simulation } from '../lab/run/simulation.js';
import { loadWorld } from '../lab/scenario/load.js';
import type { Plan } from '../lab/scenario/plan.js';
import type { SeedRange } from '../lab/sweep/sweep.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import type { Line } from '../ui/line.js';
import { drawTable } from '../ui/panels/table.js';
import {
  examples,
  flagsOf,
  interruption,
  option,
  scenarioFrom,
  type SharedOptions,
} from './options.js';
import { commandLine, print, printJson, progress, status, text } from './output.js';
import { reportOf } from './report.js';
import { screenFor, watchTimeline } from './watch.js';

interface Options extends SharedOptions {
  readonly seeds: SeedRange;
  readonly scenario?: string;
  readonly match?: Match;
}

function match(written: string): Match {
  const [, seed, seats] = /^(\d{1,15}):([\w,-]+)$/.exec(written) ?? [];
  if (!seed || !seats)
    throw new InvalidArgumentError('Expected SEED:NAME,NAME, such as 7:hunter,sniper.');
  return { seed: Number(seed), seats: seats.split(',') };
}

export function define(program: Command): void {
  program
    .command('arena')
    .description('rank bundled bots and your own in a tournament')
    .argument('<world>')
    .argument('[entrants...]', 'bundled names, modules or commands (default: all the bundled ones)')
    .addOption(option.entrant())
    .addOption(option.seeds('1..10'))
    .option('--scenario <scenario>', 'the settings and network of a match')
    .addOption(option.net())
    .addOption(option.set())
    .option('--match <seed:names>', 'play only this match, and show it', match)
    .addOption(option.watch())
    .addOption(option.json())
    .addHelpText(
      'after',
      examples('arena robot-world', `arena psi forecast 'python3 examples/entrants/pilot.py'`),
    )
    .action(run);
}

async function run(name: string, listed: string[], options: Options): Promise<void> {
  const worldModule = await loadWorld(name);
  const arena = arenaOf(worldModule);
  const { seat, unit } = arena;
  const given = [...(listed.length > 0 ? listed : arena.entrants), ...(options.entrant ?? [])];
  const specs = given.filter((each) => !arena.entrants.includes(each));
  const entrants = await loadEntrants(worldModule, specs);
  const names = [
    ...new Set(given.map((each) => (specs.includes(each) ? parseEntrant(each).name : each))),
  ];
  const { scenario, net, set } = options;
  const loaded = await scenarioFrom(scenario ?? arena.scenario, { net, set });
  if (loaded.scenario.world !== name)
    throw new InputError(`${loaded.name} is a scenario of ${loaded.scenario.world}`);
  if (options.match) {
    const known = [...new Set([...arena.entrants, ...names])];
    const stranger = options.match.seats.find((each) => !known.includes(each));
    if (stranger) throw new InputError(unknown('entrant', stranger, known));
    return showMatch(planMatch(loaded, entrants, options.match), options);
  }
  if (options.watch) throw new InputError('--watch shows one match: name it with --match');
  if (seat === 'bots' && names.length < 2) throw new InputError('a tournament needs two entrants');

  const again = ({ seed, seats }: Match): string => {
    const own = specs.filter((spec) => seats.includes(parseEntrant(spec).name));
    const flags = flagsOf({
      world: options.world,
      scenario,
      net,
      set,
      match: `${seed}:${seats.join(',')}`,
    });
    return commandLine(['arena', name, ...own, ...flags, '--watch']);
  };
  const standings = new (await import('../lab/arena/standings.js')).Standings(names, seat);
  const { from, to } = options.seeds;
  const show = progress((to - from + 1) * names.length * (seat === 'bots' ? names.length - 1 : 1));
  const signal = interruption();
  const violations: string[] = [];
  let matches = 0;
  for (const each of schedule(names, seat, from, to)) {
    const played = await play(planMatch(loaded, entrants, each), each);
    await new Promise(setImmediate);
    if (signal.aborted) break;
    standings.add(played);
    if (played.violation && violations.length < 10)
      violations.push(`${played.violation} (${again(each)})`);
    show(++matches);
  }
  status();

  const table = standings
    .table()
    .map((standing) => ({ ...standing, command: standing.example && again(standing.example) }));
  process.exitCode = signal.aborted ? 130 : Number(violations.length > 0);
  if (options.json)
    return printJson({
      world: name,
      matches,
      unit: unit ?? 'rating',
      standings: table.map(({ example: _, ...rest }) => rest),
      violations,
    });
  const cutShort = signal.aborted ? ', interrupted' : '';
  print([
    text(`${name}: ${matches} matches, seeds ${from}..${to}${cutShort}`, 'accent'),
    [],
    ...tableLines(table, unit),
    ...table.flatMap(({ name: who, forfeit }) =>
      forfeit ? [text(`✗ ${who} forfeits: ${forfeit}`, 'bad')] : [],
    ),
    ...violations.map((violation) => text(`✗ ${violation}`, 'bad')),
  ]);
}

function tableLines(
  table: readonly (Standing & { command?: string })[],
  unit: string | undefined,
): Line[] {
  const measures = unit ? [unit] : ['rating', 'won', 'drawn', 'lost'];
  const columns = ['', 'entrant', ...measures, 'forfeits', 'a match to watch'];
  const rows = table.map(
    ({ name, value, uncertainty, wins, draws, losses, forfeits, command = '' }, rank) => [
      rank + 1,
      name,
      `${value.toFixed(2)} ± ${uncertainty.toFixed(2)}`,
      ...(unit ? [] : [wins, draws, losses]),
      forfeits,
      { text: command, tone: 'dim' as const },
    ],
  );
  return drawTable({ kind: 'table', columns, rows }, { width: Infinity, height: Infinity });
}

async function showMatch(plan: Plan, options: Options): Promise<void> {
  const screen = screenFor(options);
  if (screen) return void (await watchTimeline(new Timeline(plan), screen));
  const simulation = new Simulation(plan);
  const result = await simulation.complete();
  process.exitCode = Number(!result.ok);
  if (options.json) printJson(result);
  else print(reportOf(plan, simulation.monitor, result));
}
