import type { Entry } from '../../actors/journal.js';
import { Random } from '../../actors/random.js';
import { Digest } from '../run/digest.js';
import { MemoryEnvironment } from '../run/memory-environment.js';
import { oneSided } from '../run/online.js';
import { Run } from '../run/run.js';
import { planRun } from '../scenario/plan.js';
import type { Trace } from './reader.js';
import { RecordedClient } from './recorded-client.js';

/** How much later than the recorded one our server may answer or close. */
const GRACE_MS = 500;
const MAX_DIFFERENCES = 100;

/** Where our server's replies to one client first part from the recorded ones. */
export interface ReplyDifference {
  readonly link: string;
  readonly atMs: number;
  readonly recorded: string;
  readonly replayed: string;
}

export interface Reenactment {
  readonly conversations: number;
  readonly truncated: boolean;
  readonly differences: readonly ReplyDifference[];
  /** What our server threw. */
  readonly errors: readonly string[];
  /** Of our server's run. */
  readonly digest: string;
}

/** Feeds a recording's client bytes, at their times, to our server in memory, and compares the replies. */
export async function reenact(trace: Trace): Promise<Reenactment> {
  const { name, seed, worldModule, scenario } = trace.plan;
  const alone = { world: scenario.world, settings: scenario.settings, net: 'ideal' as const };
  const plan = planRun({ name, worldModule: oneSided(worldModule, []), scenario: alone }, seed);
  const environment: MemoryEnvironment = new MemoryEnvironment(plan, (entry) => run.record(entry));
  const run = new Run(plan, environment);
  const errors: string[] = [];
  const differences: ReplyDifference[] = [];
  const digest = new Digest();
  run.entry$.subscribe((entry) => {
    if (entry.type === 'error' && errors.length < MAX_DIFFERENCES) errors.push(entry.text);
    digest.add(entry);
  });
  run.begin();

  const atClient = trace.header.source === 'bot';
  const server = environment.addressOf('server');
  const clients = new Map<string, RecordedClient>();
  let conversations = 0;
  const clientOf = (entry: Entry & { link: string }): RecordedClient | undefined => {
    const isDatagram = 'remote' in entry && entry.type !== 'open';
    const link = isDatagram && atClient ? entry.host : entry.link;
    if (entry.type === 'open' ? entry.dialled === atClient : isDatagram && !clients.has(link)) {
      const { net } = environment.equip(`client-${++conversations}`, new Random(seed));
      const differ = (recorded: string, replayed: string): unknown =>
        differences.length < MAX_DIFFERENCES &&
        differences.push({ link, atMs: environment.clock.now(), recorded, replayed });
      clients.set(link, new RecordedClient(net, server, isDatagram, differ));
    }
    return clients.get(link);
  };

  const { clock } = environment;
  let truncated = false;
  /** It yields after each event, so that the promises of a user's world can settle. */
  function* runUntil(t: number): Generator<void> {
    let isDue = false;
    clock.after(t - clock.now(), () => (isDue = true));
    while (!isDue && clock.step()) yield;
    while (clock.nextMs === t && clock.step()) yield;
  }
  function* play(): Generator<void> {
    const lines = trace.lines();
    let next = lines.next();
    for (; !next.done; next = lines.next()) {
      const { entry } = next.value;
      yield* runUntil(entry.t);
      const client = 'link' in entry ? clientOf(entry) : undefined;
      yield* runUntil(entry.t);
      if (entry.type === (atClient ? 'sent' : 'read') && 'bytes' in entry)
        client?.send(entry.bytes);
      else if (entry.type === 'sent' || entry.type === 'read') client?.expect(entry.bytes);
      else if (entry.type === 'close' && client) {
        const byServer = entry.by === (atClient ? 'peer' : 'self');
        if (!byServer) client.hangUp(entry.by === 'reset');
        clients.delete(entry.link);
        clock.after(GRACE_MS, () => client.settle(byServer));
      }
    }
    truncated = !next.value;
    yield* runUntil(clock.now() + GRACE_MS);
  }
  const steps = play();
  await run.drive(() => !steps.next().done);
  for (const client of clients.values()) client.settle(false);
  run.dismiss();
  return { conversations, truncated, differences, errors, digest: digest.hex() };
}
