import type { Command } from 'commander';
import { threadPool } from '../lab/sweep/pool.js';
import { examples, interruption, option } from './options.js';
import { log, text } from './output.js';

interface Options {
  readonly queue: string;
  readonly jobs: number;
  readonly entrant?: string[];
}

export function define(program: Command): void {
  program
    .command('worker')
    .description("run a queue's sweep jobs until a signal")
    .requiredOption('--queue <url>', 'the Redis that `sweep --queue` uses')
    .addOption(option.jobs())
    .addOption(option.entrant())
    .addHelpText('after', examples('worker --queue redis://127.0.0.1:6379 --jobs 4'))
    .action(async ({ queue, jobs, entrant }: Options) => {
      const { work } = await import('../lab/sweep/queue.js');
      const pool = await threadPool(jobs, entrant);
      await work(queue, pool, jobs, interruption(), (news) => log(text(news))).finally(() =>
        pool.close(),
      );
    });
}
