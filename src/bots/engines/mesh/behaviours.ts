import { textContent, type Messenger } from '../../../worlds/engines/mesh/server/messenger.js';
import type { Content } from '../../../worlds/engines/mesh/server/node.js';
import type { MeshSettings } from '../../../worlds/engines/mesh/settings.js';

const PHRASES = [
  'anyone there?',
  'the kettle is on',
  'nice route',
  'mind the cable',
  'over to you',
];

export interface Behaviour {
  readonly summary: string;
  count(settings: MeshSettings): number;
  write(messenger: Messenger, number: number): [to: string, content: Content];
}

export const chatter: Behaviour = {
  summary: 'Sends messages to nodes of its choice',
  count: ({ messages }) => messages,
  write: (messenger, number) => [
    messenger.host.random.pick(messenger.routes()).to,
    textContent(`#${number} ${messenger.host.random.pick(PHRASES)}`),
  ],
};

export const courier: Behaviour = {
  summary: 'Sends one file to the farthest node that it knows',
  count: () => 1,
  write: (messenger) => [
    messenger.routes().reduce((far, route) => (route.distance > far.distance ? route : far)).to,
    messenger.file(),
  ],
};
