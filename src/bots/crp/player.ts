import { protocol } from '../../worlds/crp/codec/protocol.js';
import type { Settings } from '../../worlds/crp/settings.js';
import { ChatPlayer } from '../engines/rooms/player.js';
import type { Player } from '../world-module.js';
import { crpBehaviour, signIn } from './behaviours/index.js';
import { sessionWith, userIdOf } from './client.js';

export const player: Player<Settings> = {
  scenario: 'crp-lounge',
  start(host, config) {
    const behaviour = crpBehaviour(host, config, [signIn]);
    const { id, requests } = behaviour.input;
    const person = new ChatPlayer(host, config, protocol, behaviour);
    const { client, view } = person;
    const hint = (text: string): void => view.write({ text, tone: 'info' });
    // The protocol has no list of users, but in a local game they are known.
    const bots = new Set(config.roster.filter(({ bot }) => bot).map(userIdOf));
    const others = [...bots].filter((other) => other !== id).slice(0, 10);
    let inviter = '';
    host.subscribe(client.event$, (event) => {
      if (event.type === 'named') hint(`/invite ${others.join(' or ') || 'USER'}`);
      if (event.type === 'joined') hint(`${event.room} is with ${event.partner}`);
      if (event.type !== 'told' || event.room !== undefined) return;
      inviter = event.from;
      hint('/accept or /refuse');
    });
    const respond =
      (status: 'Accepted' | 'Refused') =>
      (user = inviter) =>
        user ? person.send(requests.respond(user, status)) : 'nobody has invited you';
    const within = (type: 'TXT' | 'CLOSE') => (text?: string) =>
      person.inRoom((session) =>
        requests.within(session, client.user.partners.get(session), type, text),
      );
    return person.controls({
      'say TEXT': within('TXT'),
      'invite USER [TEXT]': (user, reason) => person.send(requests.invite(user, reason)),
      'accept [USER]': respond('Accepted'),
      'refuse [USER]': respond('Refused'),
      'with USER': (user) => {
        const session = sessionWith(client.user, user);
        return session ? person.choose(session) : `you have no session with ${user}`;
      },
      close: within('CLOSE'),
    });
  },
};
