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
    .description("run a queue's sweep jobs until a signal")
    .requiredOption('--queue <url>', 'the Redis that `sweep --queue` uses')
    .addOption(option.jobs())
    .addOption(option.entrant())
    .addOption(option.server())
    .addOption(option.client())
    .addHelpText('after', examples('worker --queue redis://127.0.0.1:6379 --jobs 4'))
    .action(async ({ queue, jobs, ...code }: Options) => {
      const { work } = await import('../lab/sweep/queue.js');
      const pool = await threadPool(jobs, code);
      await work(queue, pool, jobs, interruption(), (news) => log(text(news))).finally(() =>
        pool.close(),
      );
    });
}
