import type { Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Program } from '../../world.js';
import type { Note } from '../notes.js';
import { announces, type Settings } from '../settings.js';
import type { Accept } from './channel.js';
import { RpcClient } from './client/index.js';
import { limited, Queries, type Service } from './queries.js';
import { engine } from './service/engine.js';
import { proxy } from './service/proxy.js';
import { session } from './session.js';
import { transportOf } from './transport.js';

/** Requests in progress on all connections together. */
const MAX_WORK = 200_000;

export interface ServerInput {
  readonly machine?: typeof session;
  readonly serviceFor?: (host: Host<Note>) => Service;
}

/** A server that is given peers is a proxy for them. */
export function serverWith({
  machine = session,
  serviceFor,
}: ServerInput): Program<Settings, Note> {
  return {
    start(host, { settings, address, peers }) {
      const transport = transportOf(host, settings, address);
      const actors = peers.map((peer) => new RpcClient(host, transport, peer));
      const own = serviceFor?.(host) ?? (peers.length > 0 ? proxy(actors) : engine(host.clock));
      const service = limited(own, MAX_WORK);
      const sessions = new Set<Actor<typeof session>>();
      let leaving = false;

      const finishIfDrained = (): void => {
        if (!leaving || sessions.size > 0) return;
        for (const client of actors) client.finish();
        host.finish({ ok: true, text: 'shut down gracefully' });
      };
      const accept: Accept = (channel) => {
        const queries = new Queries(host, channel, service);
        const actor: Actor<typeof session> = host.spawn(machine, {
          name: `session for ${channel.peer}`,
          input: { channel, queries, announces: announces(settings) },
          onEmit: ({ rule }) => host.blame(channel.peer, rule),
          onEnd: () => {
            sessions.delete(actor);
            queries.dropAll();
            channel.close();
            finishIfDrained();
          },
        });
        sessions.add(actor);
        return {
          hear: (message) => sessions.has(actor) && actor.send(message),
          closed: () => sessions.has(actor) && actor.send({ type: 'disconnected' }),
        };
      };
      const stopListening = transport.listen(address, accept);

      return {
        shutDown() {
          leaving = true;
          stopListening();
          host.note({ type: 'leaving' });
          host.log(`shutting down, with ${sessions.size} connections to finish`);
          for (const actor of [...sessions]) actor.send({ type: 'shutDown' });
          finishIfDrained();
        },
      };
    },
  };
}

export const server = serverWith({});
