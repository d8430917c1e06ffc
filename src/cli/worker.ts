import type { Command } from 'commander';
import type { UserCode } from '../lab/programs/cast.js';
import { threadPool } from '../lab/sweep/pool.js';
import { examples, interruption, option } from './options.js';
import { log, text } from './output.js';

interface Options extends UserCode {
  readonly queue: string;
  readonly jobs: number;
}

export function define(program: Command): void {
  program
    .command('worker')
    .description('run seeds for `sweep --queue`, until Ctrl-C')
    .requiredOption('--queue <url>', 'the Redis that `sweep --queue` uses, as a URL or env:NAME')
    .addOption(option.jobs())
    .addOption(option.entrant())
    .addOption(option.server())
    .addOption(option.client())
    .addHelpText('after', examples('worker --queue redis://127.0.0.1:6379 --jobs 4'))
    .action(async ({ queue, jobs, ...code }: Options) => {
      const { work } = await import('../lab/queue/worker.js');
      const pool = await threadPool(jobs, code);
      const tell = (news: string): void => log(text(news));
      await work(queue, { pool, jobs, code, signal: interruption(), tell }).finally(() =>
        pool.close(),
      );
    });
}
