import { InvalidArgumentError, type Command } from 'commander';
import type { Arena } from '../bots/world-module.js';
import { arenaOf, loadEntrants, parseEntrant } from '../lab/arena/entrants.js';
import { headToHead } from '../lab/arena/head-to-head.js';
import { inTurn, onThreads } from '../lab/arena/matches.js';
import {
  lineupsOf,
  MAX_SEATS,
  planMatch,
  schedule,
  type Match,
  type Played,
} from '../lab/arena/tournament.js';
import { InputError, unknown } from '../lab/input-error.js';
import { loadWorld } from '../lab/scenario/load.js';
import type { SeedRange } from '../lab/sweep/sweep.js';
import { pairingLines, standingLines } from './arena-report.js';
import { showMatch } from './match.js';
import {
  examples,
  flagsOf,
  interruption,
  option,
  scenarioFrom,
  type SharedOptions,
} from './options.js';
import { pageFor, type PageFile } from './page.js';
import { commandLine, print, printJson, progress, status, text } from './output.js';

interface Options extends SharedOptions {
  readonly seeds: SeedRange;
  readonly scenario?: string;
  readonly match?: Match;
  readonly freeForAll?: boolean;
  readonly jobs: number;
}

const SHOWN_VIOLATIONS = 10;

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
    .argument('<world>', 'a world that has an arena, such as robot-world')
    .argument(
      '[entrants...]',
      'bundled bots, or your own files or commands (default: all the bundled bots)',
    )
    .addOption(option.entrant())
    .addOption(option.seeds('1..10'))
    .addOption(option.jobs())
    .option('--free-for-all', 'put all entrants in every match, instead of two at a time')
    .option(
      '--scenario <scenario>',
      'the scenario that gives the matches their settings and network',
    )
    .addOption(option.net())
    .addOption(option.set())
    .option('--match <seed:names>', 'play and show only this match, such as 7:hunter,sniper', match)
    .addOption(option.trace())
    .addOption(option.watch())
    .addOption(option.html())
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
  const { scenario, net, set, match, freeForAll, seeds } = options;
  const given = withCopies(arena, [
    ...(listed.length > 0 ? listed : arena.entrants),
    ...(options.entrant ?? []),
  ]);
  const specs = given.filter((each) => !arena.entrants.includes(each));
  const entrants = await loadEntrants(worldModule, specs);
  const names = [
    ...new Set(given.map((each) => (specs.includes(each) ? parseEntrant(each).name : each))),
  ];
  const seats = match?.seats.length ?? (freeForAll ? names.length : 1);
  const ground = scenario ?? (seats > 2 ? arena.freeForAll : undefined) ?? arena.scenario;
  const loaded = await scenarioFrom(ground, { net, set });
  if (loaded.scenario.world !== name)
    throw new InputError(
      `${loaded.name} is a scenario of ${loaded.scenario.world}, not of ${name}`,
    );
  if (arena.seat === 'server' && (freeForAll || seats > 1))
    throw new InputError(`in ${name} an entrant takes the server's place, so each one plays alone`);
  if (seats > MAX_SEATS)
    throw new InputError(`at most ${MAX_SEATS} entrants can play in one match`);
  const page = await pageFor(options);
  const flags = flagsOf({ world: options.world, entrant: options.entrant, scenario, net, set });
  const words = ['arena', name, ...listed, ...flags];
  if (match) {
    assertSeats(match, [...new Set([...arena.entrants, ...names])]);
    await showMatch(planMatch(loaded, entrants, match), options, page);
    const played = `${match.seed}:${match.seats.join(',')}`;
    return page?.saveRun('arena', commandLine([...words, '--match', played]));
  }
  if (options.watch || options.trace !== undefined)
    throw new InputError('--watch and --trace are for one match: name it with --match');
  if (arena.seat === 'bots' && names.length < 2)
    throw new InputError('a tournament needs two entrants');

  const again = ({ seed, seats: playing }: Match): string => {
    const own = specs.filter((spec) => playing.includes(parseEntrant(spec).name));
    const flags = flagsOf({
      world: options.world,
      scenario,
      net,
      set,
      match: `${seed}:${playing.join(',')}`,
    });
    return commandLine(['arena', name, ...own, ...flags, '--watch']);
  };
  const lineups = lineupsOf(
    names,
    arena.seat === 'server' ? 'alone' : freeForAll ? 'all' : 'pairs',
  );
  const total = (seeds.to - seeds.from + 1) * lineups.length;
  // A user's world is loaded in this thread alone.
  const jobs = options.world === undefined ? Math.min(options.jobs, total) : 1;
  const playing =
    jobs > 1
      ? onThreads(
          { name: loaded.name, scenario: loaded.scenario, specs },
          jobs,
          schedule(lineups, seeds),
        )
      : inTurn(loaded, entrants, schedule(lineups, seeds));
  const mode = freeForAll ? ['--free-for-all'] : [];
  const command = commandLine([...words, '--seeds', `${seeds.from}..${seeds.to}`, ...mode]);
  await report(name, arena, names, await collect(playing, total), again, {
    ...options,
    page,
    command,
  });
}

/** A bundled bot that is named twice meets a copy of itself. */
function withCopies({ entrants, seat }: Arena, given: readonly string[]): string[] {
  return given.map((each, n) => {
    const copy = given.slice(0, n).filter((other) => other === each).length + 1;
    return seat === 'bots' && copy > 1 && entrants.includes(each)
      ? `${each}-${copy}=${each}`
      : each;
  });
}

function assertSeats({ seats }: Match, known: readonly string[]): void {
  const stranger = seats.find((each) => !known.includes(each));
  if (stranger !== undefined) throw new InputError(unknown('entrant', stranger, known));
  const twice = seats.find((each, n) => seats.indexOf(each) < n);
  if (twice)
    throw new InputError(
      `${twice} is named twice in the match; enter a copy of it, as in twin=${twice}`,
    );
}

async function collect(playing: AsyncIterable<Played>, total: number): Promise<Played[]> {
  const show = progress(total);
  const signal = interruption();
  const results: Played[] = [];
  for await (const played of playing) {
    if (signal.aborted) break;
    show(results.push(played));
  }
  status();
  if (signal.aborted) process.exitCode = 130;
  return results;
}

async function report(
  world: string,
  { seat, unit }: Arena,
  names: readonly string[],
  results: readonly Played[],
  again: (match: Match) => string,
  { json, seeds, page, command }: Options & { page?: PageFile; command: string },
): Promise<void> {
  const standings = new (await import('../lab/arena/standings.js')).Standings(names, seat);
  for (const played of results) standings.add(played);
  const table = standings
    .table()
    .map((standing) => ({ ...standing, command: standing.example && again(standing.example) }));
  const ranking = table.map(({ name }) => name);
  const pairings = headToHead(ranking, results);
  const violations = results
    .flatMap((played) => (played.violation ? `${played.violation} (${again(played)})` : []))
    .slice(0, SHOWN_VIOLATIONS);
  const interrupted = process.exitCode === 130;
  const cutShort = interrupted ? ', interrupted' : '';
  const facts = { world, seeds, unit, table, pairings, violations, interrupted, command };
  page?.save(({ arenaPage }) => arenaPage({ ...facts, matches: results.length }));
  process.exitCode ??= Number(violations.length > 0);
  if (json)
    return printJson({
      world,
      matches: results.length,
      unit: unit ?? 'rating',
      standings: table.map(({ example: _, ...rest }) => rest),
      headToHead: pairings,
      results: results.map(resultOf),
      violations,
    });
  print([
    text(
      `${world}: ${results.length} matches, seeds ${seeds.from}..${seeds.to}${cutShort}`,
      'accent',
    ),
    [],
    ...standingLines(table, unit),
    ...pairingLines(ranking, pairings),
    ...table.flatMap(({ name, forfeit }) =>
      forfeit ? [text(`✗ ${name} forfeits: ${forfeit}`, 'bad')] : [],
    ),
    ...violations.map((violation) => text(`✗ ${violation}`, 'bad')),
  ]);
}

function resultOf({ seed, seats, scores, forfeits }: Played): object {
  const best = seats.filter((_, seat) => scores[seat] === Math.min(...scores));
  const winner = seats.length > 1 && best.length === 1 ? best[0] : null;
  return { seed, seats, scores, winner, forfeits: Object.fromEntries(forfeits) };
}
