import type { RunInfo } from '../../checker.js';
import type { Settings } from '../settings.js';

export const SOMETIMES = [
  'a player escapes',
  'a player is killed with gold',
  'armour stops a blow',
  'a wall is attacked',
  'a player acts out of turn',
  'a turn runs out of time',
  'the turn’s holder leaves',
  'a player looks with a lantern',
  'a default name gives way',
  'a player is turned away',
  'a client is cut off',
  'forty attacks are made that could hit',
] as const;

/** How far a real or a foreign server's timers may be out, and how long it may take to answer. */
const SLACK_MS = 1000;
const PATIENCE_MS = 3000;

/** A broken invariant. It is thrown, since the model and the server no longer agree after one. */
export class Breach extends Error {
  constructor(
    readonly invariant: string,
    { peer }: { readonly peer: string },
    detail: string,
  ) {
    super(`${peer} ${detail}`);
  }
}

/** Where a checker stands, and so how much it may demand. */
export class Vantage {
  nowMs = 0;
  /** A server that writes notes is ours, and is held to its page where the spec leaves a choice. */
  isOurs = false;
  /** When the bytes last could be read in two ways. A breach may then be the checker's mistake. */
  doubtMs: number | undefined;
  readonly settings: Settings;

  constructor(
    private readonly runInfo: RunInfo<Settings>,
    /** At a client's end the other players are hidden, and messages cross on the way. */
    readonly end: 'server' | 'client',
    readonly saw: (what: (typeof SOMETIMES)[number]) => void,
  ) {
    this.settings = runInfo.settings;
  }

  /** The journal has things in the order in which the server met them. */
  get isInOrder(): boolean {
    return this.end === 'server' && (this.isOurs || !this.runInfo.real);
  }

  get slackMs(): number {
    return this.isOurs && !this.runInfo.real ? 0 : SLACK_MS;
  }

  botOf(peer: string): string | undefined {
    return this.runInfo.members.find(({ name }) => name === peer)?.bot;
  }

  /** Whether the server has had its time for what it has owed since then. */
  isOverdue(sinceMs: number): boolean {
    if (this.end === 'client' && this.runInfo.calmMs > 0) return false;
    const travelMs =
      this.end === 'client' ? 2 * (this.runInfo.net.latency + this.runInfo.net.jitter) : 0;
    return Math.round(this.nowMs - sinceMs) > (this.slackMs && PATIENCE_MS + travelMs);
  }

  doubt(): void {
    if (!this.isOurs) this.doubtMs = this.nowMs;
  }
}
