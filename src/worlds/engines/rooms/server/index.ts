import { Subject } from 'rxjs';
import type { AnyActorRef, AnyStateMachine } from 'xstate';
import type { Host } from '../../../../actors/host.js';
import type { Tagged } from '../../../../actors/journal.js';
import { listen } from '../../../../actors/sockets.js';
import { wire } from '../../../../actors/wire.js';
import type { Program } from '../../../world.js';
import { codecOf, type Protocol } from '../codec/index.js';
import type { ClientRecord, ServerState } from './state.js';

export interface ServerDefinition<S, M extends Tagged> {
  readonly protocol: Protocol<S, M>;
  /** Runs once for each connection, with the server's state and its own record as input. */
  readonly session: AnyStateMachine;
  readonly state: (settings: S, host: Host) => ServerState<M>;
}

export function chatServer<S, M extends Tagged>(definition: ServerDefinition<S, M>): Program<S> {
  return {
    start(host, { settings, address }) {
      const server = definition.state(settings, host);
      const codec = codecOf(definition.protocol.format(settings), 'server');
      listen(host, address, (connection) => {
        const relayed$ = new Subject<M>();
        const me: ClientRecord<M> = {
          name: '',
          tell: (message) => relayed$.next(message),
          dismiss: () => actor.send({ type: 'dismissed' }),
        };
        const wiring = { input: { me, server }, codec, relayed$, onEnd: () => server.release(me) };
        const actor: AnyActorRef = wire(host, connection, definition.session, wiring);
      });
      return {
        shutDown() {
          for (const actor of [...host.actors.keys()]) actor.send({ type: 'shutdown' });
          host.finish({ ok: true, text: 'shut down' });
        },
      };
    },
  };
}
