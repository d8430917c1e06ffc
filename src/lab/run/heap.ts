import { setFlagsFromString } from 'node:v8';

/**
 * For a thread that makes run after run. V8 sees a run's objects outlive a few collections, and
 * begins to allocate their like as long-lived, where they cost a tenth of a sweep's time to free.
 */
export function expectShortRuns(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}
