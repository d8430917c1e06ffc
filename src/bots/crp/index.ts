import { filter, map } from 'rxjs';
import type { AnyStateMachine } from 'xstate';
import type { Message } from '../../worlds/crp/codec/index.js';
import { protocol } from '../../worlds/crp/codec/protocol.js';
import { crp } from '../../worlds/crp/index.js';
import type { Settings } from '../../worlds/crp/settings.js';
import { selfish, selfishBots } from '../engines/rooms/behaviours/selfish.js';
import { underFreeName } from '../engines/rooms/behaviours/free-name.js';
import { batchOf, client } from '../engines/rooms/client/machine.js';
import { startBot } from '../engines/rooms/index.js';
import { AMPLE, twoRegulars } from '../engines/rooms/latecomers.js';
import { reckless, recklessBot } from '../engines/rooms/reckless.js';
import type { Bot, WorldModule } from '../world-module.js';
import { chat, clumsy, crpBehaviour, lurk, signIn } from './behaviours/index.js';
import { drawRequests } from './behaviours/reckless.js';
import { excesses } from './behaviours/selfish.js';
import { userIdOf } from './client.js';
import { player } from './player.js';

const NAMING = { maxLength: 10, refusal: /^SIGN .*: Failed$/ };

/** A bot that gives every invitation the same answer, whatever its task is. */
export function crpBot(
  summary: string,
  tasks: readonly AnyStateMachine[],
  status: 'Accepted' | 'Refused' = 'Accepted',
): Bot<Settings> {
  return {
    summary,
    start(host, config) {
      const wanted = userIdOf({ name: host.name, settings: config.settings });
      underFreeName(host, config, wanted, NAMING, (named, finish) => {
        const behaviour = crpBehaviour(host, named, tasks);
        const { running, heard$ } = startBot(host, named, protocol, behaviour, finish);
        const response$ = heard$.pipe(
          filter(({ type }) => type === 'INVT'),
          map(({ source }) => batchOf(behaviour.input.requests.respond(source, status))),
        );
        running.receive(response$);
      });
    },
  };
}

export const worldModule: WorldModule<Settings, Message> = {
  world: crp,
  bots: {
    regular: crpBot('Invites others, accepts invitations, and makes small talk', [signIn, chat]),
    hermit: crpBot('Signs in, and refuses every invitation', [signIn, lurk], 'Refused'),
    clumsy: crpBot('Sends what the server must refuse or drop', [clumsy]),
    reckless: recklessBot(protocol, drawRequests),
    ...selfishBots(protocol, excesses),
  },
  machines: [client, signIn, chat, clumsy, reckless, selfish],
  latecomers: ({ maxAccounts }) =>
    maxAccounts < AMPLE ? 'all accounts may be taken' : twoRegulars(3),
  player,
};
