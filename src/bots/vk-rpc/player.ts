import type { Host } from '../../actors/host.js';
import { remember } from '../../worlds/engines/recent.js';
import type { Conversation, Scene, Tone } from '../../worlds/scene.js';
import {
  decodeEntry,
  encodeInvocation,
  type Invocation,
} from '../../worlds/vk-rpc/codec/functions.js';
import { describeCall, describeOutcome, shortId } from '../../worlds/vk-rpc/codec/index.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import { clientOf, type RpcClient } from '../../worlds/vk-rpc/server/client.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { Controls } from '../../worlds/world.js';
import type { Player } from '../world-module.js';

const MAX_LINES = 200;
const HINT = 'Press Enter and try: echo hello, sleep 3000, wait news';
const TONES = { result: 'good', error: 'bad', cancelled: 'dim' } as const;
const USAGE =
  'echo TEXT, sleep MS, set KEY VALUE, get KEY, wait KEY, cancel [N], actor N, fin, bye';

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
const isNumber = (word: string): boolean => /^\d{1,9}$/.test(word);

/** A person's calls, typed one a line. */
class Prompt implements Controls {
  readonly help = USAGE.split(', ');
  private readonly lines: Conversation['lines'][number][] = [{ text: HINT, tone: 'dim' }];
  private readonly open = new Map<bigint, string>();
  /** For each key, the last version that was shown: `wait` waits for another. */
  private readonly versions = new Map<string, number>();
  private actorId: bigint | undefined;
  private leaving = false;

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    private readonly client: RpcClient,
  ) {}

  command(line: string): string | undefined {
    const [, verb = '', rest = '', word = '', value = ''] =
      /^(\S*)\s*((\S*)\s*(.*))$/s.exec(line.trim()) ?? [];
    const key = asBytes(word);
    if (verb === 'echo') this.call({ name: 'echo', text: Buffer.from(rest) });
    else if (verb === 'sleep' && isNumber(rest)) this.call({ name: 'sleep', ms: Number(rest) });
    else if (verb === 'set' && key) this.call({ name: 'set', key, value: asBytes(value) });
    else if (verb === 'get' && key) this.call({ name: 'get', key });
    else if (verb === 'wait' && key)
      this.call({ name: 'wait', key, version: this.versions.get(key) ?? 0 });
    else if (verb === 'cancel') return this.cancel(rest);
    else if (verb === 'actor' && isNumber(rest)) this.actorId = BigInt(rest) || undefined;
    else if (verb === 'fin') this.client.finish();
    else if (verb === 'bye') this.shutDown();
    else return `Try ${USAGE}`;
  }

  shutDown(): void {
    this.leaving = true;
    this.client.finish();
    this.leaveIfDone();
  }

  scene(): Scene {
    const via = this.actorId ? `, actor ${this.actorId}` : '';
    const { value } = this.client.caller.snapshot;
    const phase = typeof value === 'string' ? value : value.connected;
    const title = `${this.settings.transport.toUpperCase()}: ${phase}${via}`;
    const rows = [...this.open].map(([queryId, text]) => [shortId(queryId), text]);
    return [
      { kind: 'conversation', title, lines: this.lines },
      { kind: 'table', title: 'In flight', columns: ['id', 'call'], rows },
    ];
  }

  private call(invocation: Invocation): void {
    const { host, settings, actorId } = this;
    const body = encodeInvocation(invocation);
    const askedMs = host.clock.now();
    const { queryId, outcome$ } = this.client.call({ actorId, timeoutMs: settings.timeout, body });
    host.subscribe(outcome$, (outcome) => {
      const entry = outcome.type === 'result' ? decodeEntry(outcome.body) : undefined;
      if (entry) this.versions.set(entry.key, entry.version);
      this.open.delete(queryId);
      const tookMs = Math.round(host.clock.now() - askedMs);
      this.show(queryId, `← ${describeOutcome(outcome)} (${tookMs} ms)`, TONES[outcome.type]);
      this.leaveIfDone();
    });
    this.open.set(queryId, describeCall(body));
    this.show(queryId, `→ ${describeCall(body)}`, 'plain');
  }

  /** Without a number, the newest. */
  private cancel(number: string): string | undefined {
    const wanted = `#${number.replace('#', '')}`;
    const queryId = [...this.open.keys()].findLast((id) => !number || shortId(id) === wanted);
    if (queryId === undefined) return 'No such call is in flight';
    this.client.cancel(queryId);
  }

  private show(queryId: bigint, text: string, tone: Tone): void {
    remember(this.lines, { from: shortId(queryId), text, tone }, MAX_LINES);
  }

  private leaveIfDone(): void {
    if (this.leaving && this.open.size === 0) this.host.finish({ ok: true, text: 'said goodbye' });
  }
}

export const player: Player<Settings, Note> = {
  scenario: 'vk-rpc-play',
  start: (host, config) => new Prompt(host, config.settings, clientOf(host, config)),
};
