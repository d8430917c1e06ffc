import { count, filter, interval, map, mergeMap, Subject, takeUntil } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import type { Program } from '../../world.js';
import type { Note } from '../notes.js';
import { MAX_QUERIES } from '../rules/index.js';
import type { Settings } from '../settings.js';
import type { Channel } from './channel.js';
import { RpcClient } from './client.js';
import { engine } from './engine.js';
import { proxy } from './proxy.js';
import { limited, Queries } from './queries.js';
import { session } from './session.js';
import { transportOf } from './transport.js';

/** Requests in progress on all connections together. */
const MAX_WORK = 200_000;
/** Long enough for the last answers to be resent. */
const GRACE_MS = 1000;

/** A server that is given peers is a proxy for them. */
export function serverWith({ machine = session, engineOn = engine } = {}): Program<Settings, Note> {
  return {
    start(host, { settings, address, peers }) {
      const transport = transportOf(host, settings, address);
      const actors = peers.map((peer) => new RpcClient(host, transport, peer));
      const own = peers.length > 0 ? proxy(actors) : engineOn(host.scheduler);
      const service = limited(own, { total: MAX_WORK, share: MAX_QUERIES });
      const input = { announces: settings.transport === 'tcp' || settings.announce };
      const shutDown$ = new Subject<{ type: 'shutDown' }>();
      let sessions = 0;

      // A session stands between the channel below it and its queries above it.
      const serve = (channel: Channel) => {
        const { peer } = channel;
        const running = host.run(machine, { name: `session for ${peer}`, input, peer });
        const { emitted$, ended$ } = running;
        const queries = new Queries(host, peer, service);
        host.subscribe(emitted$.pipe(takeUntil(queries.idReused$)), (order) => {
          if (order.type === 'send') queries.sent$.next(order.message);
          else if (order.type === 'invoke') queries.begin(order);
          else if (order.type === 'cancel') queries.end(order.queryId, 'cancelled');
          else if (order.type === 'endLongPolls') queries.endLongPolls();
        });
        const settled$ = emitted$.pipe(
          ofType('dismiss'),
          mergeMap(() => interval(GRACE_MS, host.scheduler)),
          filter(() => queries.open.size === 0),
          map(() => ({ type: 'settled' as const })),
        );
        running.receive(channel.received$, shutDown$, queries.idReused$, settled$);
        channel.transmit(queries.sent$);
        sessions++;
        host.subscribe(ended$, () => (sessions--, queries.dropAll()));
        return ended$;
      };

      // `count` gives its one value when the last session has ended.
      const drained$ = transport
        .accept(address)
        .pipe(takeUntil(shutDown$), mergeMap(serve), count());
      host.subscribe(drained$, () => {
        for (const client of actors) client.finish();
        host.finish({ ok: true, text: 'shut down gracefully' });
      });

      return {
        shutDown() {
          host.note({ type: 'leaving' });
          host.log(`shutting down, with ${sessions} connections to finish`);
          shutDown$.next({ type: 'shutDown' });
        },
      };
    },
  };
}

export const server = serverWith();
