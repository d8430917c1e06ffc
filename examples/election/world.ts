// A world of equal peers. From this folder:
//   botworlds sweep election.yaml --world ./world.ts --net hostile
//   botworlds sweep election.yaml --world ./world.ts --net hostile --set buggy=true
import { defineWorld, ofType, openPort, type DatagramCodec, type Entry } from 'botworlds';
import { map } from 'rxjs';
import * as z from 'zod';
import { node, type Message } from './node.js';

const settings = z.strictObject({
  nodes: z.int().min(1).max(20).default(5).describe('How many nodes there are'),
  buggy: z.boolean().default(false).describe('They count votes, where they should count voters'),
});

const codec: DatagramCodec<Message, Message> = {
  decode: (bytes) => JSON.parse(bytes.toString()),
  encode: (message) => Buffer.from(JSON.stringify(message)),
};

/** The term that this entry's host claims to lead, if it does. */
const claimIn = (entry: Entry<Message>): number | undefined =>
  entry.type === 'sent' && entry.message.type === 'lead' ? entry.message.term : undefined;

export default defineWorld<Message, z.output<typeof settings>>({
  name: 'election',
  summary: 'Equal nodes elect a leader',
  transport: 'udp',
  settings,
  servers: ({ nodes }) => nodes,
  assumes: { also: ['crash'] },
  sometimes: ['a leader is replaced'],

  server(host, { address, peers, roster, settings: { nodes, buggy } }) {
    host.subscribe(openPort(host, address, codec), (port) => {
      const input = {
        name: host.name,
        majority: Math.floor(nodes / 2) + 1,
        buggy,
        term: Number(host.files.read('term') ?? 0),
        patienceMs: () => host.random.int(600, 900),
      };
      const running = host.run(node, { name: 'node', input });
      running.receive(port.received$.pipe(map(({ message }) => message)));
      host.subscribe(running.emitted$.pipe(ofType('save')), ({ term }) => {
        host.files.write('term', Buffer.from(String(term)));
        host.files.sync('term');
      });
      host.subscribe(running.emitted$.pipe(ofType('send')), ({ message, to }) => {
        const one = roster.find(({ name }) => name === to)?.address;
        for (const peer of one ? [one] : peers) port.send(message, peer);
      });
    });
  },

  invariants({ calmMs }, violate, saw) {
    const leaders = new Map<number, string[]>();
    let lastClaimMs = 0;
    return {
      see(entry) {
        const term = claimIn(entry);
        if (term === undefined) return;
        lastClaimMs = entry.t;
        const known = leaders.get(term) ?? [];
        if (known.includes(entry.host)) return;
        leaders.set(term, [...known, entry.host]);
        if (known[0]) violate('one-leader', `${known[0]} and ${entry.host} both lead term ${term}`);
        if (leaders.size > 1) saw('a leader is replaced');
      },
      end(nowMs) {
        if (nowMs > calmMs + 5000 && nowMs > lastClaimMs + 2000)
          violate('a-leader', 'nobody leads, long after the last fault');
      },
    };
  },

  reporter({ members }) {
    const terms = new Map<string, number>();
    let leader = 'nobody';
    let term = 0;
    return {
      see(entry) {
        if (entry.type === 'sent') terms.set(entry.host, entry.message.term);
        const claim = claimIn(entry) ?? -1;
        if (claim >= term) [leader, term] = [entry.host, claim];
      },
      outcome: () => ({ leader, term }),
      summary: () => [`${leader} leads term ${term}`],
      scene: () => [
        {
          kind: 'table',
          columns: ['node', 'last spoke in term', ''],
          rows: members.map(({ name }) => [
            name,
            terms.get(name) ?? '',
            { text: name === leader ? 'leads' : '', tone: 'good' },
          ]),
        },
      ],
    };
  },
});
