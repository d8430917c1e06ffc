import type { Command } from 'commander';
import { Trace } from '../lab/trace/reader.js';
import { rerun } from '../lab/trace/rerun.js';
import { examples, option } from './options.js';
import { print, printJson, text } from './output.js';
import { reportOf, seconds } from './report.js';

interface Options {
  readonly json?: boolean;
}

export function replay(program: Command): void {
  program
    .command('replay')
    .description('run a trace again, and compare')
    .argument('<trace>', 'a file that --trace wrote')
    .addOption(option.json())
    .addHelpText('after', examples('replay run.jsonl'))
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const trace = await Trace.open(path);
  const { simulation, matched, truncated, difference } = rerun(trace);
  const result = simulation.jury.result();
  if (!result.ok || difference) process.exitCode = 1;
  if (options.json)
    return printJson({ ...result, ok: result.ok && !difference, matched, truncated, difference });
  print(reportOf(trace.plan, simulation.jury, result));
  if (difference) {
    print([
      text(
        `✗ the run differs from the trace at line ${difference.line}, ${seconds(difference.atMs)}`,
        'bad',
      ),
      text(`  recorded: ${difference.recorded?.slice(0, 400) ?? 'the end of the run'}`),
      text(`  replayed: ${difference.replayed?.slice(0, 400) ?? 'the end of the run'}`),
    ]);
  } else if (truncated) {
    print([
      text(`✓ the trace was cut short; its ${matched} entries match as far as it goes`, 'warn'),
    ]);
  } else {
    print([text(`✓ all ${matched} entries match the trace`, 'good')]);
  }
}
