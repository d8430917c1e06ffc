import type { Tagged } from '../../../actors/journal.js';
import type { World } from '../../world.js';
import { codecOf } from './codec/index.js';
import { chatServer, type ServerDefinition } from './server/index.js';
import { clientNews } from './view/news.js';
import { trafficReporter } from './view/traffic.js';

type Own =
  | 'name'
  | 'summary'
  | 'port'
  | 'settings'
  | 'fileSetting'
  | 'storeLimit'
  | 'describe'
  | 'checks'
  | 'invariants'
  | 'sometimes';

/** What one chat world has of its own. */
export type ChatDefinition<S, M extends Tagged> = Pick<World<S, M>, Own> & ServerDefinition<S, M>;

export function chatWorld<S extends object, M extends Tagged>(
  definition: ChatDefinition<S, M>,
): World<S, M> {
  const { protocol, session, state, ...own } = definition;
  return {
    ...own,
    transport: 'tcp',
    assumes: { also: ['crash', 'half-open'] },
    machines: [session],
    server: chatServer({ protocol, session, state }),
    reporter: (runInfo) => trafficReporter(protocol, runInfo),
    clientNews: () => clientNews(protocol.interpreter()),
    dissect: (settings) => ({
      toServer: codecOf(protocol.format(settings), 'server').decode,
      toClient: codecOf(protocol.format(settings), 'client').decode,
    }),
  };
}
