import { timer, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { serverOf } from '../../../worlds/config.js';
import type { Note } from '../../../worlds/engines/mesh/notes.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import type { Bot } from '../../world-module.js';

const JOB_MS = 20_000;

/** Opens what it needs, and gives what it does to the node at `to`, again and again. */
export type Greed<S> = (
  host: Host,
  config: ProgramConfig<S>,
  to: Address,
) => Observable<() => void>;

/** A neighbour that takes all that it can get, and answers nothing. It stays until the run ends. */
export function hogOf<S extends object>(everyMs: number, greed: Greed<S>): Bot<S, Note> {
  return {
    summary:
      'Fills a node’s table with made-up nodes, begins what it never ends, and answers nothing',
    start(host, config) {
      host.subscribe(greed(host, config, serverOf(config)), (grab) =>
        host.subscribe(timer(0, everyMs, host.scheduler), grab),
      );
      host.clock.after(JOB_MS, () => host.finish({ ok: true, text: 'took what it could' }));
    },
  };
}
