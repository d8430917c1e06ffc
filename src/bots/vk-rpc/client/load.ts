import type { Host } from '../../../actors/host.js';
import { serverOf } from '../../../worlds/config.js';
import {
  decodeEntry,
  encodeInvocation,
  fits,
  type StoreEntry,
} from '../../../worlds/vk-rpc/codec/functions.js';
import { describeOutcome } from '../../../worlds/vk-rpc/codec/index.js';
import type { Outcome } from '../../../worlds/vk-rpc/codec/rpc/messages.js';
import type { Note } from '../../../worlds/vk-rpc/notes.js';
import { RpcClient } from '../../../worlds/vk-rpc/server/client/index.js';
import { transportOf } from '../../../worlds/vk-rpc/server/transport.js';
import type { Settings } from '../../../worlds/vk-rpc/settings.js';
import { endingOf } from '../../../worlds/vk-rpc/view/tally.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import type { Behaviour, Task } from '../behaviours.js';

/** Keeps some calls in flight until it has made them all. The protocol is the client's affair. */
export class Load {
  private readonly client: RpcClient;
  private readonly settings: Settings;
  private toMake: number;
  private made = 0;
  private lanes: number;
  private wrong = 0;
  private firstWrong = '';
  private lastAnswerMs = -1;
  private seen: StoreEntry | undefined;

  constructor(
    private readonly host: Host<Note>,
    config: ProgramConfig<Settings>,
    private readonly behaviour: Behaviour,
  ) {
    const { settings } = config;
    this.settings = settings;
    this.client = new RpcClient(
      host,
      transportOf(host, settings, config.address),
      serverOf(config),
    );
    this.toMake = settings.calls;
    this.lanes = behaviour.watches ? 1 : settings.inFlight;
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
    const { host, settings, client, behaviour, seen } = this;
    const { random } = host;
    const task = behaviour.next({ random, settings, seen, label: `${host.name}/${++this.made}` });
    const { call, tl2, timeoutMs = settings.timeout, cancelAfterMs } = task;
    // A key lives on the first actor, which takes the requests that name none.
    const spread = settings.actors > 0 && !('key' in call);
    const actorId = spread ? BigInt(random.int(1, settings.actors)) : undefined;
    const body = encodeInvocation(call);
    const askedMs = host.clock.now();
    const queryId = client.call({ actorId, timeoutMs, tl2, body }, (outcome) => {
      this.learn(task, body, outcome, askedMs);
      this.proceed();
    });
    if (cancelAfterMs !== undefined) host.clock.after(cancelAfterMs, () => client.cancel(queryId));
    // rpcClientWantsFin follows the last call, unless it would end a poll.
    if (this.made === this.toMake && !behaviour.watches) client.finish();
  }

  private learn(task: Task, body: Buffer, outcome: Outcome, askedMs: number): void {
    const nowMs = this.host.clock.now();
    // With nothing answered for a whole time-out, the server is taken to be gone.
    const serverGone =
      outcome.type === 'error' &&
      nowMs - askedMs >= this.settings.timeout - 1 &&
      this.lastAnswerMs < askedMs;
    if (serverGone) this.toMake = 0;
    if ((serverGone || !isExpected(task, body, outcome)) && this.wrong++ === 0) {
      this.firstWrong = `${task.call.name} got ${describeOutcome(outcome)}`;
    }
    if (outcome.type !== 'result') return;
    this.lastAnswerMs = nowMs;
    if (!this.behaviour.watches) return;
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

function isExpected({ call, tl2, timeoutMs }: Task, body: Buffer, outcome: Outcome): boolean {
  if (outcome.type === 'cancelled') return true;
  if (outcome.type === 'result') {
    return tl2 ? outcome.body.equals(body.subarray(4)) : fits(call, outcome.body);
  }
  // A shutdown, too, ends a long poll with a time-out.
  return endingOf(outcome) === 'timedOut' && (call.name === 'wait' || timeoutMs !== undefined);
}
