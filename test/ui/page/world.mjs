// A user's world for the pages' tests. Every second a lamp says something awkward, and a unit moves.
import {
  attach,
  connect,
  accept,
  defineBot,
  defineWorld,
  endingWith,
  frames,
  send,
} from 'botworlds';
import { Subject } from 'rxjs';
import { setup } from 'xstate';

const TEXT = '</script><img src=x onerror=alert(1)><!-- \x1b[31m"\u202e';

const codec = {
  decode: frames({
    measure: endingWith('\n'),
    limitBytes: 200,
    parse: (line) => ({ type: 'say', text: line.toString() }),
  }),
  encode: ({ text }) => Buffer.from(`${text}\n`),
};

const say = send(() => ({ type: 'say', text: TEXT }));
const lamp = setup({}).createMachine({
  id: '<b>lamp',
  initial: 'off',
  states: {
    off: { after: { 1000: { target: '<i>on', actions: say } } },
    '<i>on': { after: { 1000: { target: 'off', actions: say } } },
    broken: { on: { '</text>': 'off' } },
  },
});
const listener = setup({}).createMachine({
  id: 'listener',
  initial: 'listening',
  states: { listening: {} },
});

function sceneOf(count, selected) {
  const span = { text: TEXT, tone: '" onclick="alert(1)' };
  const cells = [
    { x: 0, y: 0, text: '██', tone: 'bad' },
    { x: 1, y: 0, text: '?', shape: 'constructor' },
    { x: count, y: 1, text: 'L', tone: 'good', shape: 'unit', name: 'lamp-1' },
  ];
  return [
    {
      kind: 'grid',
      title: `${count} seen by ${selected ?? 'all'}`,
      width: 8,
      height: 2,
      background: { text: '·' },
      cells,
      legend: [{ text: `? ${TEXT}` }],
    },
    {
      kind: 'graph',
      nodes: [span, { text: 'b' }],
      edges: [{ from: TEXT, to: 'b', state: 'down' }],
    },
    { kind: 'bars', bars: [{ label: TEXT, value: count, max: 8 }] },
    { kind: 'table', title: TEXT, columns: [TEXT], rows: [[span], [count]] },
    { kind: 'conversation', lines: [{ from: TEXT, text: TEXT }] },
    { kind: 'text', lines: [[span]] },
    { kind: 'picture', width: 1, height: 2, rgb: Uint8Array.of(10, 20, 30) },
  ];
}

export default defineWorld({
  name: 'lamps',
  transport: 'tcp',
  openEnded: true,
  scenario: { bots: [{ bot: 'lamp', count: 2 }], net: { latency: '10ms' }, limit: '6500ms' },
  describe: ({ text }) => text,
  server(host, { address }) {
    host.subscribe(accept(host, address), (connection) =>
      attach(host, connection, listener, { input: {}, codec }),
    );
  },
  bots: {
    lamp: defineBot((host, { peers: [server] }) => {
      host.subscribe(connect(host, server), (connection) =>
        attach(host, connection, lamp, { input: {}, codec }),
      );
    }),
  },
  invariants: (_, violate) => ({
    see: ({ type, host, t }) =>
      type === 'sent' &&
      host === 'lamp-2' &&
      t > 5000 &&
      t < 6000 &&
      violate('quiet', `lamp-2 said ${TEXT}`),
  }),
  reporter() {
    const notable$ = new Subject();
    let count = 0;
    return {
      notable$,
      see({ type, host }) {
        if (type === 'sent' && host === 'lamp-1') notable$.next({ text: `${++count}: ${TEXT}` });
      },
      summary: () => [TEXT],
      outcome: () => ({ count, [TEXT]: TEXT }),
      scene: (selected) => sceneOf(count, selected),
    };
  },
});
