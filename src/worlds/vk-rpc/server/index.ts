import {
  endWith,
  filter,
  finalize,
  ignoreElements,
  interval,
  map,
  merge,
  mergeMap,
  Subject,
  takeUntil,
} from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import { ofType } from '../../../actors/operators.js';
import type { Program } from '../../world.js';
import type { Note } from '../notes.js';
import { announces, type Settings } from '../settings.js';
import type { Channel } from './channel.js';
import { RpcClient } from './client/index.js';
import { limited, Queries, type Service } from './queries.js';
import { engine } from './service/engine.js';
import { proxy } from './service/proxy.js';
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
      const service = limited(
        peers.length > 0 ? proxy(actors) : engineOn(host.scheduler),
        MAX_WORK,
      );
      const input = { announces: announces(settings) };
      const shutDown$ = new Subject<{ type: 'shutDown' }>();
      let sessions = 0;

      const drained$ = transport.accept(address).pipe(
        takeUntil(shutDown$),
        mergeMap((channel) => {
          const { peer } = channel;
          const running = host.run(machine, { name: `session for ${peer}`, input, peer });
          serve(host, channel, running.receive(shutDown$), service);
          sessions++;
          return running.ended$.pipe(finalize(() => sessions--));
        }),
        ignoreElements(),
        endWith({ ok: true, text: 'shut down gracefully' }),
      );
      host.subscribe(drained$, (verdict) => {
        for (const client of actors) client.finish();
        host.finish(verdict);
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

/** Joins a session to the channel below it, and to the service above it. */
function serve(
  host: Host<Note>,
  channel: Channel,
  running: RunningMachine<typeof session>,
  service: Service,
): void {
  const { emitted$, ended$ } = running;
  const queries = new Queries(host, channel.peer, service);
  host.subscribe(emitted$.pipe(takeUntil(queries.idReused$)), (order) => {
    if (order.type === 'invoke') queries.begin(order);
    else if (order.type === 'cancel') queries.end(order.queryId, 'cancelled');
    else if (order.type === 'endLongPolls') queries.endLongPolls();
  });
  host.subscribe(ended$, () => queries.dropAll());
  const settled$ = emitted$.pipe(
    ofType('dismiss'),
    mergeMap(() => interval(GRACE_MS, host.scheduler)),
    filter(() => queries.size === 0),
    map(() => ({ type: 'settled' as const })),
  );
  running.receive(channel.received$, queries.idReused$, settled$);
  const sent$ = emitted$.pipe(ofType('send'));
  channel.transmit(merge(queries.answer$, sent$.pipe(map(({ message }) => message))));
}
