import { Option, type Command } from 'commander';
import type { WorldModule } from '../bots/world-module.js';
import { checkClient } from '../lab/check/client-suite.js';
import { toJUnit } from '../lab/check/junit.js';
import { findingsOf, type CheckResult } from '../lab/check/result.js';
import type { Checking } from '../lab/check/suite.js';
import { checkProcess, checkRemote, checkSimulated } from '../lab/check/targets.js';
import { InputError } from '../lab/input-error.js';
import { withPrograms } from '../lab/programs/load.js';
import { isNodeProgram } from '../lab/programs/spec.js';
import { planServer } from '../lab/run/online.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { readText } from '../lab/scenario/text-file.js';
import { checkLines, countsOf } from './check-report.js';
import { writeOutput } from './files.js';
import {
  addressFrom,
  examples,
  flagsOf,
  option,
  repeated,
  userCodeWords,
  worldArgument,
  type SharedOptions,
} from './options.js';
import { commandLine, print, printJson, status, statusBar } from './output.js';
import { pageFor } from './page.js';

interface Options extends SharedOptions {
  readonly only?: string[];
  readonly input?: string;
  readonly junit?: string;
}

export function define(program: Command): void {
  program
    .command('check')
    .description("test somebody's server or client against the protocol")
    .addArgument(worldArgument())
    .argument('[host:port]', 'a server that already runs')
    .addOption(new Option('--server <spec>', "a server to start, such as './server.mjs {port}'"))
    .addOption(
      new Option(
        '--client <spec>',
        "a client to start, such as 'python3 client.py {host} {port}'",
      ).argParser(repeated),
    )
    .option('--input <file>', "a file whose lines are typed on the client's stdin")
    .option(
      '--only <id>',
      'run only this check, or a group such as timeout; may be repeated',
      repeated,
    )
    .addOption(option.set())
    .addOption(option.seed())
    .option('--junit <file>', 'also write the results to this file, as JUnit XML')
    .addOption(option.html())
    .addOption(option.json())
    .addHelpText(
      'after',
      examples(
        'check psi 127.0.0.1:3999',
        "check psi --server 'python3 server.py {port}' --only recharging --junit psi.xml",
        "check labyrinth --client 'java Client {host} {port}' --input moves.txt",
      ),
    )
    .action(run);
}

async function run(name: string, target: string | undefined, options: Options): Promise<void> {
  const worldModule = await loadWorld(name);
  const { seed = 1, set, server, client = [], input, junit } = options;
  if ([target ?? [], server ?? [], client].flat().length !== 1)
    throw new InputError('check takes one program: a host:port, a --server or a --client');
  if (input !== undefined && client.length === 0)
    throw new InputError('--input is for a --client, whose stdin it feeds');
  const page = await pageFor(options);
  if (junit) writeOutput(junit, '');
  const results = await runChecks(worldModule, target, options, {
    only: options.only?.flatMap((listed) => listed.split(',')),
    onProgress: (done, total) => statusBar(done.length, total, `, ${countsOf(done).failed} failed`),
  }).finally(() => status());

  const again = (only: string | string[] | undefined = options.only): string =>
    commandLine([
      'check',
      name,
      ...(target ? [target] : []),
      ...userCodeWords(options),
      ...flagsOf({ input, set, seed, only }),
    ]);
  const counts = countsOf(results);
  const ok = counts.failed === 0 && counts.passed > 0;
  process.exitCode = Number(!ok);
  if (options.json) {
    const checks = results.map((result) =>
      result.status === 'failed' ? { ...result, command: again(result.id) } : result,
    );
    printJson({ world: name, seed, ok, ...counts, findings: findingsOf(results), checks });
  } else {
    print(checkLines(results, again));
  }
  if (junit) writeOutput(junit, toJUnit(name, results));
  page?.save(({ checkPage, secretsOf }) => {
    const subject = `${client.length > 0 ? 'client' : 'server'} ${target ?? server ?? client.join()}`;
    const plan = set && planServer(worldModule, parseAssignments(worldModule.world, set), seed);
    return checkPage({
      world: name,
      subject,
      seed,
      results,
      again,
      secrets: plan ? secretsOf(plan) : [],
    });
  });
}

async function runChecks(
  worldModule: WorldModule,
  target: string | undefined,
  options: Options,
  checking: Checking,
): Promise<CheckResult[]> {
  const { world } = worldModule;
  const { seed = 1, set = [], server, input } = options;
  const settings = parseAssignments(world, set);
  if (target !== undefined)
    return checkRemote(
      planServer(worldModule, settings, seed),
      await addressFrom(world, target),
      checking,
    );
  if (server && !isNodeProgram(server))
    return checkProcess(planServer(worldModule, settings, seed), server, checking);
  const typed = input === undefined ? undefined : readText(input);
  const own = await withPrograms(worldModule, options, typed);
  return server === undefined
    ? checkClient(own, { ...checking, seed, settings, isTyped: typed !== undefined })
    : checkSimulated(planServer(own, settings, seed), checking);
}
