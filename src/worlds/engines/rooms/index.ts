import type { Tagged } from '../../../actors/journal.js';
import type { World } from '../../world.js';
import { codecOf } from './codec/index.js';
import { chatServer, type ServerDefinition } from './server/index.js';
import { trafficReporter } from './view/traffic.js';

type Own = 'name' | 'summary' | 'port' | 'settings' | 'invariants' | 'describe' | 'checks';

/** What one chat world has of its own. */
export interface ChatDefinition<S, M extends Tagged>
  extends Pick<World<S, M>, Own | 'fileSetting'>, ServerDefinition<S, M> {}

export function chatWorld<S, M extends Tagged>(definition: ChatDefinition<S, M>): World<S, M> {
  const { protocol, session, state, ...own } = definition;
  return {
    ...own,
    transport: 'tcp',
    assumes: { also: ['crash'] },
    machines: [session],
    server: chatServer({ protocol, session, state }),
    reporter: (runInfo) => trafficReporter(protocol, runInfo),
    dissect: (settings) => ({
      toServer: codecOf(protocol.format(settings), 'server').decode,
      toClient: codecOf(protocol.format(settings), 'client').decode,
    }),
  };
}
