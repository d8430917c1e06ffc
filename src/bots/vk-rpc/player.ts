import type { Host } from '../../actors/host.js';
import { quoted } from '../../actors/printable.js';
import { chatConsole, type Answer } from '../../worlds/engines/console/commands.js';
import { shownLines } from '../../worlds/engines/console/text.js';
import { remember } from '../../worlds/engines/recent.js';
import type { Conversation, Scene, Tone } from '../../worlds/scene.js';
import {
  decodeEntry,
  decodeValue,
  encodeInvocation,
  type Invocation,
} from '../../worlds/vk-rpc/codec/functions.js';
import { describeCall, describeOutcome, shortId } from '../../worlds/vk-rpc/codec/index.js';
import type { Outcome } from '../../worlds/vk-rpc/codec/rpc/index.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import { clientOf, type RpcClient } from '../../worlds/vk-rpc/server/client.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { Controls } from '../../worlds/world.js';
import type { Player } from '../world-module.js';

const MAX_LINES = 200;
const HINT = 'Try: /echo hello, /sleep 3000, /wait news';
const TONES = { result: 'good', error: 'bad', cancelled: 'dim' } as const;

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
const numberIn = (word: string): number | undefined =>
  /^\d{1,9}$/.test(word) ? Number(word) : undefined;

/** With all of its text, of which the traffic shows only the start. */
function inFull(outcome: Outcome): string {
  const value = outcome.type === 'result' ? decodeValue(outcome.body) : undefined;
  if (value === undefined || value === true) return describeOutcome(outcome);
  if (Buffer.isBuffer(value)) return quoted(value, Infinity);
  return `${quoted(value.value, Infinity)}, version ${value.version}`;
}

/** A person's calls, typed one a line. */
class PlayerControls implements Controls {
  readonly isChat = true;
  private readonly console = chatConsole({
    'echo [TEXT]': (text = '') => this.call({ name: 'echo', text: Buffer.from(text) }),
    'sleep MS': (word) => {
      const ms = numberIn(word);
      return ms === undefined ? 'usage: /sleep MS' : this.call({ name: 'sleep', ms });
    },
    'set KEY [TEXT]': (key, value = '') =>
      this.call({ name: 'set', key: asBytes(key), value: asBytes(value) }),
    'get KEY': (key) => this.call({ name: 'get', key: asBytes(key) }),
    'wait KEY': (word) => {
      const key = asBytes(word);
      this.call({ name: 'wait', key, version: this.versions.get(key) ?? 0 });
    },
    'cancel [N]': (number = '') => this.cancel(number),
    'actor N': (word) => {
      const id = numberIn(word);
      if (id === undefined) return 'usage: /actor N';
      this.actorId = BigInt(id) || undefined;
    },
    fin: () => this.client.finish(),
    bye: () => this.shutDown(),
  });
  readonly help = this.console.help;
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
    return this.console.command(line);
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
      this.show(queryId, `← ${inFull(outcome)} (${tookMs} ms)`, TONES[outcome.type]);
      this.leaveIfDone();
    });
    this.open.set(queryId, describeCall(body));
    this.show(queryId, `→ ${describeCall(body)}`, 'plain');
  }

  /** Without a number, the newest. */
  private cancel(number: string): Answer {
    const wanted = `#${number.replace('#', '')}`;
    const queryId = [...this.open.keys()].findLast((id) => !number || shortId(id) === wanted);
    if (queryId === undefined) return 'No such call is in flight';
    this.client.cancel(queryId);
  }

  private show(queryId: bigint, text: string, tone: Tone): void {
    for (const line of shownLines(text))
      remember(this.lines, { from: shortId(queryId), text: line, tone }, MAX_LINES);
  }

  private leaveIfDone(): void {
    if (this.leaving && this.open.size === 0) this.host.finish({ ok: true, text: 'said goodbye' });
  }
}

export const player: Player<Settings, Note> = {
  scenario: 'vk-rpc-play',
  start: (host, config) => new PlayerControls(host, config.settings, clientOf(host, config)),
};
