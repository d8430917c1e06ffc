import type { AnyActorRef } from 'xstate';
import type { Host } from '../../../actors/host.js';
import type { Tagged } from '../../../actors/journal.js';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { codecOf, type Protocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import type { Bot } from '../../world-module.js';
import { client, type Persona } from './client.js';
import { Chatter } from './user.js';

/** Even a slow talker signs in and finds its rooms briskly. */
const BRISK_STEPS = 8;
const BRISK_MS = 400;

/** What a persona is made from. */
export interface Cast<S, M extends Tagged> {
  readonly me: Chatter<M>;
  readonly host: Host;
  readonly config: ProgramConfig<S>;
}

/** Connects and runs the client. Returns a function that makes it look at its errands. */
export function launch<S extends object, M extends Tagged>(
  { me, host, config }: Cast<S, M>,
  persona: Persona<M>,
  pauseMs: () => number,
): () => void {
  let actor: AnyActorRef | undefined;
  const input = { me, persona, pauseMs, finish: host.finish.bind(host) };
  const codec = codecOf(me.format, 'client');
  dial(host, serverOf(config), (connection) => {
    actor = wire(host, connection, client, { input, codec });
  });
  return () => {
    if (actor && host.actors.has(actor)) actor.send({ type: 'typed' });
  };
}

export function chatBot<S extends BotSettings, M extends Tagged>(
  protocol: Protocol<S, M>,
  summary: string,
  personaFor: (cast: Cast<S, M>) => Persona<M>,
): Bot<S> {
  return {
    summary,
    start(host, config) {
      const cast = {
        me: new Chatter(protocol.format(config.settings), protocol.interpreter()),
        host,
        config,
      };
      const { pause } = config.settings;
      let sessionSetup = 0;
      const pauseMs = (): number => {
        const meanMs = sessionSetup++ < BRISK_STEPS ? Math.min(pause, BRISK_MS) : pause;
        return Math.round(meanMs * (0.5 + host.random.fraction()));
      };
      launch(cast, personaFor(cast), pauseMs);
    },
  };
}
