import type { Host } from '../../actors/host.js';
import { serverOf } from '../../worlds/config.js';
import { describeOutcome } from '../../worlds/vk-rpc/messages.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import { Client } from '../../worlds/vk-rpc/rpc/client.js';
import type { Outcome } from '../../worlds/vk-rpc/rpc/messages.js';
import { decodeEntry, encodeInvocation, fits } from '../../worlds/vk-rpc/service/functions.js';
import type { Entry } from '../../worlds/vk-rpc/service/functions.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import { endingOf } from '../../worlds/vk-rpc/tally.js';
import { transportOf } from '../../worlds/vk-rpc/transport.js';
import type { ProgramConfig } from '../../worlds/world.js';
import type { Errand, Habit } from './habits.js';

/** Keeps some calls in flight until it has made them all. The protocol is the client's affair. */
export class Load {
  private readonly client: Client;
  private readonly settings: Settings;
  private toMake: number;
  private made = 0;
  private lanes: number;
  private wrong = 0;
  private firstWrong = '';
  private lastAnswerMs = -1;
  private seen: Entry | undefined;

  constructor(
    private readonly host: Host<Note>,
    config: ProgramConfig<Settings>,
    private readonly habit: Habit,
  ) {
    const { settings } = config;
    this.settings = settings;
    this.client = new Client(host, transportOf(host, settings, config.address), serverOf(config));
    this.toMake = settings.calls;
    this.lanes = habit.watches ? 1 : settings.inFlight;
    for (let lane = this.lanes; lane > 0; lane--) this.proceed();
  }

  /** Makes no more calls, and ends the connection once those in flight are answered. */
  stop(): void {
    this.toMake = 0;
    this.client.finish();
  }

  private proceed(): void {
    const { host, settings } = this;
    if (this.made < this.toMake && settings.pause > 0) {
      host.clock.after(host.random.int(0, settings.pause), () => this.call());
    } else this.call();
  }

  private call(): void {
    if (this.made >= this.toMake) return this.retire();
    const { host, settings, client, habit, seen } = this;
    const { random } = host;
    const errand = habit.next({ random, settings, seen, label: `${host.name}/${++this.made}` });
    const { call, tl2, timeoutMs = settings.timeout, cancelAfterMs } = errand;
    // A key lives on the first actor, which takes the requests that name none.
    const spread = settings.actors > 0 && !('key' in call);
    const actorId = spread ? BigInt(random.int(1, settings.actors)) : undefined;
    const body = encodeInvocation(call);
    const askedMs = host.clock.now();
    const queryId = client.call({ actorId, timeoutMs, tl2, body }, (outcome) => {
      this.learn(errand, body, outcome, askedMs);
      this.proceed();
    });
    if (cancelAfterMs !== undefined) host.clock.after(cancelAfterMs, () => client.cancel(queryId));
    // rpcClientWantsFin follows the last call, unless it would end a poll.
    if (this.made === this.toMake && !habit.watches) client.finish();
  }

  private learn(errand: Errand, body: Buffer, outcome: Outcome, askedMs: number): void {
    const nowMs = this.host.clock.now();
    // With nothing answered for a whole time-out, the server is taken to be gone.
    const forsaken =
      outcome.type === 'error' &&
      nowMs - askedMs >= this.settings.timeout - 1 &&
      this.lastAnswerMs < askedMs;
    if (forsaken) this.toMake = 0;
    if ((forsaken || !isExpected(errand, body, outcome)) && this.wrong++ === 0) {
      this.firstWrong = `${errand.call.name} got ${describeOutcome(outcome)}`;
    }
    if (outcome.type !== 'result') return;
    this.lastAnswerMs = nowMs;
    if (!this.habit.watches) return;
    const entry = decodeEntry(outcome.body);
    if (entry?.version === (this.seen?.version ?? 0)) this.toMake = 0;
    this.seen = entry;
  }

  private retire(): void {
    if (--this.lanes > 0) return;
    const { made, wrong, firstWrong } = this;
    this.client.finish();
    const text =
      wrong > 0 ? `${wrong} of ${made} calls went wrong: ${firstWrong}` : `made ${made} calls`;
    this.host.finish({ ok: wrong === 0, text });
  }
}

function isExpected({ call, tl2, timeoutMs }: Errand, body: Buffer, outcome: Outcome): boolean {
  if (outcome.type === 'cancelled') return true;
  if (outcome.type === 'result') {
    return tl2 ? outcome.body.equals(body.subarray(4)) : fits(call, outcome.body);
  }
  // A shutdown, too, ends a long poll with a time-out.
  return endingOf(outcome) === 'timedOut' && (call.name === 'wait' || timeoutMs !== undefined);
}
