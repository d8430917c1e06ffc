import { textContent, type Content } from '../../../worlds/engines/mesh/notes.js';
import type { MeshNode } from '../../../worlds/engines/mesh/server/node.js';
import { fileOf, type MeshSettings } from '../../../worlds/engines/mesh/settings.js';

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
  write(node: MeshNode, number: number, settings: MeshSettings): [to: string, content: Content];
}

export const chatter: Behaviour = {
  summary: 'Sends messages to nodes of its choice',
  count: ({ messages }) => messages,
  write: ({ host, table }, number) => [
    host.random.pick(table.routes()).to,
    textContent(`#${number} ${host.random.pick(PHRASES)}`),
  ],
};

export const courier: Behaviour = {
  summary: 'Sends one file to the farthest node that it knows',
  count: () => 1,
  write: ({ host, table }, _, settings) => [
    table.routes().reduce((far, route) => (route.distance > far.distance ? route : far)).to,
    fileOf(settings, host),
  ],
};
