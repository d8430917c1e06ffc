import { resolve } from 'node:path';
import { worldModule } from '../../../src/bots/vk-rpc/index.js';
import { encodeInvocation } from '../../../src/worlds/vk-rpc/codec/functions.js';
import { clientOf } from '../../../src/worlds/vk-rpc/server/client.js';
import { simulate } from '../../support/runs.js';

export const KEY = resolve('sims/vk-rpc-demo.key');
export const TCP = { key: KEY };
export const UDP = { key: KEY, transport: 'udp', announce: true };
export const BOTH = [
  ['TCP', TCP],
  ['UDP', UDP],
];

/** The first requests of two clients arrive over TCP in pieces, turn and turn about. */
export const SIDE_BY_SIDE = {
  bots: [{ bot: 'echo', count: 2 }],
  net: 'ideal',
  faults: ['echo-1', 'echo-2'].map((bot) => ({
    link: [bot, 'server'],
    packet: 3,
    split: [100, 200, 300],
  })),
};

export const bytes = (hex) => Buffer.from(hex.replace(/\s/g, ''), 'hex');
export const echo = (text) => ({ name: 'echo', text: Buffer.from(text) });

export const notes = ({ entries }, host, type) =>
  entries.filter((each) => each.host === host && each.note?.type === type);
export const blames = ({ entries }) =>
  entries.filter(({ type }) => type === 'blame').map(({ host, rule }) => `${host}: ${rule}`);
/** The RPC messages that a host sent over TCP. */
export const sentBy = ({ entries }, host) =>
  entries.flatMap((each) =>
    each.type === 'sent' && each.host === host ? (each.message.messages ?? []) : [],
  );
export const noticesOf = ({ entries }, host) =>
  entries.flatMap((each) =>
    each.type === 'sent' && each.host === host ? (each.message.notice?.type ?? []) : [],
  );

/**
 * Runs a bot named `probe` that follows a timetable of `[ms, step]`. A step is handed `ask` and the
 * client. The result has `ends`: each call's outcome and time, in the order of asking.
 */
export async function scripted(steps, scenario = {}, base = worldModule) {
  const ends = [];
  const start = (host, config) => {
    const client = clientOf(host, config);
    let left = steps.length;
    const done = () => --left === 0 && host.clock.after(500, () => host.finish({ ok: true }));
    const ask = (call, request) => {
      const index = ends.push(undefined) - 1;
      left++;
      const body = Buffer.isBuffer(call) ? call : encodeInvocation(call);
      const { queryId, outcome$ } = client.call({ body, ...request });
      host.subscribe(outcome$, (outcome) => {
        ends[index] = { ...outcome, atMs: host.clock.now() };
        done();
      });
      return queryId;
    };
    for (const [ms, step] of steps) host.clock.after(ms, () => (step(ask, client), done()));
  };
  const withProbe = { ...base, bots: { ...base.bots, probe: { start } } };
  const bots = [{ bot: 'probe', name: 'probe' }, ...(scenario.bots ?? [])];
  return { ...(await simulate(withProbe, { limit: '1h', ...scenario, bots })), ends };
}
