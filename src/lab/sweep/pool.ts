import { packagePath } from '../package.js';
import { runsSchema, type Ran, type BatchRequest } from './batch.js';

/** Somewhere to run batches: threads here, or a queue's workers. */
export interface Pool {
  /** How many batches to keep under way. */
  readonly width: number;
  run(batch: unknown): Promise<Ran[]>;
  close(): Promise<void>;
}

export async function threadPool(jobs: number, specs: readonly string[] = []): Promise<Pool> {
  const { Piscina } = await import('piscina');
  const piscina = new Piscina<BatchRequest, unknown>({
    filename: packagePath('dist', 'batch.js'),
    minThreads: jobs,
    maxThreads: jobs,
  });
  return {
    width: 4 * jobs,
    run: async (batch) => runsSchema.parse(await piscina.run({ batch, specs })),
    close: () => piscina.destroy(),
  };
}
