import { textContent, type Content } from '../../../worlds/engines/mesh/notes.js';
import type { MeshNode } from '../../../worlds/engines/mesh/server/node.js';
import { fileOf, type MeshSettings } from '../../../worlds/engines/mesh/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';

const PHRASES = [
  'anyone there?',
  'the kettle is on',
  'nice route',
  'mind the cable',
  'over to you',
];

export interface Behaviour {
  readonly summary: string;
  count(config: ProgramConfig<MeshSettings>): number;
  /** The posts that it sends at once, each time. */
  write(node: MeshNode, number: number, settings: MeshSettings): [to: string, content: Content][];
}

export const chatter: Behaviour = {
  summary: 'Sends messages to nodes of its choice',
  count: ({ settings }) => settings.messages,
  write: ({ host, table }, number) => [
    [host.random.pick(table.routes()).to, textContent(`#${number} ${host.random.pick(PHRASES)}`)],
  ],
};

/** What a careless parser or length check would trip over. */
const AWKWARD = [...'ab {}"\\\n'];
const NOT_ASCII = ['ü', '😀'];

/** `longest` is the limit of a text, or for a protocol with fragments a few of them. */
export function rambler(longest: number): Behaviour {
  return {
    summary: 'Sends long and awkward texts, several at once, and some that are refused',
    count: ({ settings }) => settings.messages,
    write(node) {
      const { random } = node.host;
      const ramble = (): [string, Content] => {
        const length = random.pick([0, random.int(1, longest), longest, longest + 1]);
        const letters = random.chance(0.3) ? [...AWKWARD, ...NOT_ASCII] : AWKWARD;
        const text = Array.from({ length }, () => random.pick(letters)).join('');
        return [random.pick(node.table.routes()).to, textContent(text)];
      };
      return Array.from({ length: random.int(1, 3) }, ramble);
    },
  };
}

export const newcomer: Behaviour = {
  summary: 'Joins through one node that does not know of it, and greets that node',
  // A network that is full gives it nobody to join.
  count: ({ peers }) => Math.min(1, peers.length),
  write: ({ table }) => [
    [
      table.routes().reduce((near, route) => (route.distance < near.distance ? route : near)).to,
      textContent('I am new here'),
    ],
  ],
};

export const local: Behaviour = {
  summary: 'Sends a text to each of its neighbours at once, and every third time a file if it can',
  count: ({ settings }) => settings.messages,
  write({ host, state }, number, settings) {
    const isFile = settings.fileSize !== undefined && number % 3 === 0;
    const content = isFile ? fileOf(settings, host) : textContent(`#${number} hello, neighbour`);
    return Array.from(state.neighbours.keys(), (to) => [to, content]);
  },
};

export const joiner: Behaviour = {
  ...local,
  summary: 'Does as a local does, but joins through the last node, which does not know of it',
};

export const courier: Behaviour = {
  summary: 'Sends one file to the farthest node that it knows',
  count: () => 1,
  write: ({ host, table }, _, settings) => [
    [
      table.routes().reduce((far, route) => (route.distance > far.distance ? route : far)).to,
      fileOf(settings, host),
    ],
  ],
};
