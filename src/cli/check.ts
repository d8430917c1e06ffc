import type { Command } from 'commander';
import { lastValueFrom, tap, toArray } from 'rxjs';
import type { CheckResult } from '../lab/check/check-run.js';
import { toJUnit } from '../lab/check/junit.js';
import { checksOf, runSuite } from '../lab/check/suite.js';
import { remoteTarget } from '../lab/check/targets.js';
import { planServer } from '../lab/run/online.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import type { Line } from '../ui/line.js';
import { writeOutput } from './files.js';
import { addressFrom, examples, flagsOf, option, repeated, type SharedOptions } from './options.js';
import { commandLine, print, printJson, status, statusBar, text } from './output.js';

interface Options extends SharedOptions {
  readonly only?: string[];
  readonly junit?: string;
}

export function define(program: Command): void {
  program
    .command('check')
    .description("test somebody's server against the protocol")
    .argument('<world>')
    .argument('<host:port>')
    .option('--only <id>', 'one check, or a group such as timeout; may be repeated', repeated)
    .addOption(option.set())
    .addOption(option.seed())
    .option('--junit <file>', 'also write the results there, as JUnit XML')
    .addOption(option.json())
    .addHelpText(
      'after',
      examples(
        'check psi 127.0.0.1:3999',
        'check psi localhost:3999 --only recharging --junit psi.xml',
      ),
    )
    .action(run);
}

async function run(name: string, target: string, options: Options): Promise<void> {
  const worldModule = await loadWorld(name);
  const { world } = worldModule;
  const { seed = 1, set = [], junit } = options;
  const ids = options.only?.flatMap((listed) => listed.split(','));
  const checks = await checksOf(world, ids);
  const plan = planServer(worldModule, parseAssignments(world, set), seed);
  const server = await addressFrom(world, target);
  if (junit) writeOutput(junit, '');
  const again = (only: string): string =>
    commandLine(['check', name, target, ...flagsOf({ world: options.world, set, seed, only })]);

  const counts = { passed: 0, failed: 0, skipped: 0 };
  const progress = (result: CheckResult): void => {
    counts[result.status]++;
    status();
    if (result.status === 'failed' && !options.json) print(failureOf(result, again(result.id)));
    const done = counts.passed + counts.failed + counts.skipped;
    statusBar(done, checks.length, `, ${counts.failed} failed`);
  };
  // A clock's timers do not keep the process alive by themselves.
  const alive = setInterval(() => undefined, 1000);
  const results = await lastValueFrom(
    runSuite(remoteTarget(plan, server), checks).pipe(tap(progress), toArray()),
  ).finally(() => {
    clearInterval(alive);
    status();
  });
  const order = new Map(checks.map(({ id }, index) => [id, index]));
  results.sort((a, b) => (order.get(a.id) ?? 0) - (order.get(b.id) ?? 0));

  if (junit) writeOutput(junit, toJUnit(world.name, results));
  const ok = counts.failed === 0;
  process.exitCode = Number(!ok);
  if (options.json) {
    const withCommands = results.map((result) =>
      result.status === 'failed' ? { ...result, command: again(result.id) } : result,
    );
    return printJson({ world: world.name, seed, ok, ...counts, checks: withCommands });
  }
  const totals = Object.entries(counts).map(([how, count]) => `${count} ${how}`);
  print([...skipsOf(results), text(totals.join(', '), ok ? 'good' : 'bad')]);
}

function failureOf(
  { id, rule, expected, got, transcript = [] }: CheckResult,
  command: string,
): Line[] {
  return [
    text(`✗ ${id}: ${rule}`, 'bad'),
    ...transcript.map((line) => text(`    ${line}`, 'dim')),
    text(`  expected  ${expected}`),
    text(`  got       ${got}`),
    text(`  again     ${command}`),
    [],
  ];
}

function skipsOf(results: readonly CheckResult[]): Line[] {
  const reasons = new Set(results.flatMap(({ reason }) => reason ?? []));
  return [...reasons].map((reason) => {
    const ids = results.filter((result) => result.reason === reason).map(({ id }) => id);
    const which = ids.length > 4 ? `${ids.length} checks` : ids.join(', ');
    return text(`- skipped ${which}: ${reason}`, 'warn');
  });
}
