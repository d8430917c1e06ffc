import { expect, onTestFinished, test, vi } from 'vitest';
import { listening } from '../../../support/processes.js';

const PATIENCE = { timeout: 45_000, interval: 100 };

/** Types a line until the node has printed what is wanted. */
function ask({ child, output }, line, wanted) {
  output.stdout = '';
  return vi.waitFor(() => {
    child.stdin.write(`/${line}\n`);
    return wanted.exec(output.stdout) ?? expect.fail(`${line}: ${output.stdout}`);
  }, PATIENCE);
}

async function ring(world) {
  const serve = async (n, port) => {
    const node = await listening(['serve', world, '--host', `127.0.9.${n}`, '--port', port]);
    onTestFinished(() => node.child.kill('SIGKILL'));
    return node;
  };
  const first = await serve(1, 0);
  const nodes = [first, ...(await Promise.all([2, 3, 4].map((n) => serve(n, first.port))))];
  for (const [n, node] of nodes.entries()) {
    [, node.id] = await ask(node, 'me', /^(\S+)\n/);
    node.child.stdin.write(`/join ${nodes[(n + 1) % 4].address}\n`);
  }
  return nodes;
}

async function deliverTwice(world, signal) {
  const [a, b, c, d] = await ring(world);
  const deliver = async (text, via) => {
    const [, relay] = await ask(a, 'who', new RegExp(`${c.id}: 2 hops, via (${via})\n`));
    await ask(c, 'who', new RegExp(`${a.id}: 2 hops, via (${via})\n`));
    a.child.stdin.write(`/say ${c.id} ${text}\n`);
    await vi.waitFor(() => expect(a.output.stderr).toContain(`${text} (acknowledged)`), PATIENCE);
    await vi.waitFor(() => expect(c.output.stderr).toContain(`${a.id}: ${text}`), PATIENCE);
    return relay;
  };
  const [relay, other] = (await deliver('first', '\\S+')) === b.id ? [b, d] : [d, b];
  relay.child.kill(signal);
  await relay.done;
  await deliver('second', other.id);
}

test('four processes in a ring deliver across two hops, and again after the relay has left', () =>
  deliverTwice('ivcm', 'SIGTERM'));

// A killed relay is missed only after the protocol's time-out: 3.5, 7 and 18 real seconds.
test.runIf(process.env.SLOW).each(['nmp', 'p2p-cp', 'ivcm'])(
  'with SLOW=1: four %s processes deliver again after the relay is killed',
  (world) => deliverTwice(world, 'SIGKILL'),
  120_000,
);
