import { Subject } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import { attach } from '../../../../actors/attach.js';
import { BackPressure } from '../../../../actors/back-pressure.js';
import type { Host } from '../../../../actors/host.js';
import type { Tagged } from '../../../../actors/journal.js';
import { accept } from '../../../../actors/sockets.js';
import type { Program } from '../../../world.js';
import { StoreError } from '../../store.js';
import { codecOf, type Protocol } from '../codec/index.js';
import type { ServerNote } from '../notes.js';
import type { ServerState } from './state.js';

export interface ServerDefinition<S, M extends Tagged> {
  readonly protocol: Protocol<S, M>;
  /** Runs once for each connection, with a `SessionInput`. */
  readonly session: AnyStateMachine;
  readonly state: (settings: S, host: Host) => ServerState<M>;
}

export function chatServer<S, M extends Tagged>(definition: ServerDefinition<S, M>): Program<S> {
  return {
    start(host, { settings, address }) {
      let server: ServerState<M>;
      try {
        server = definition.state(settings, host);
      } catch (error) {
        if (!(error instanceof StoreError)) throw error;
        return host.finish({ ok: false, text: error.message });
      }
      const backPressure = new BackPressure(host.clock);
      const codec = codecOf(definition.protocol.format(settings), 'server');
      const shutdown$ = new Subject<Tagged>();
      let connections = 0;
      const note = (fact: ServerNote): void => host.note(fact);
      note({ type: 'keepsToPage', isFair: true });
      if (server.stores) note({ type: 'stores' });
      host.subscribe(accept(host, address), (connection) => {
        const me = ++connections;
        server.connections.set(me, connection);
        const running = attach(host, connection, definition.session, {
          input: { me, server },
          codec,
          relayed$: server.relayed.channel(me),
          keepAlive: true,
          backPressure,
        });
        running.receive(server.signals.channel(me), shutdown$);
        host.subscribe(running.ended$, () => server.release(me));
      });
      return {
        shutDown() {
          shutdown$.next({ type: 'shutdown' });
          host.finish({ ok: true, text: 'shut down' });
        },
      };
    },
  };
}
