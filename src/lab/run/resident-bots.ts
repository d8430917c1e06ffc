import type { Timer } from '../../actors/clock.js';
import type { Address } from '../../actors/network.js';
import { planRun, type Loaded } from '../scenario/plan.js';
import { LiveRun } from './live.js';
import type { Run } from './run.js';
import { botAddresses } from './socket-environment.js';

/** How long a bot that has finished stays away from a server that nobody else is on. */
export const REJOIN_MS = 3000;
/** A bot learns of its own connection at about the moment when the server does. */
const SETTLE_MS = 50;

/**
 * Keeps bots on a server. One that has finished comes back when a stranger connects, so that it is there
 * for the stranger's next round, or after a pause if there is no stranger.
 */
export class ResidentBots {
  private readonly playing = new Map<Loaded, LiveRun>();
  /** The port that each of the server's links comes from, and those of them that are the bots'. */
  private readonly links = new Map<string, number>();
  private readonly ownPorts = new Set<number>();
  private pause: Timer | undefined;
  private seed: number;
  private isOver = false;

  /** Each of `bots` is a scenario with one bot. */
  constructor(
    private readonly server: Run,
    private readonly address: Address,
    private readonly bots: readonly Loaded[],
    private readonly out: string,
  ) {
    this.seed = server.plan.seed;
    server.entry$.subscribe({
      next: (entry) => {
        if (entry.type === 'open' && !entry.dialled) this.opened(entry.link, entry.remote.port);
        else if (entry.type === 'close') this.closed(entry.link);
      },
      complete: () => {
        this.isOver = true;
        for (const live of this.playing.values()) live.stop();
      },
    });
    this.refill();
  }

  private opened(link: string, port: number): void {
    this.links.set(link, port);
    this.server.environment.clock.after(SETTLE_MS, () => {
      if (this.links.has(link) && !this.ownPorts.has(port)) this.refill();
    });
  }

  private closed(link: string): void {
    this.ownPorts.delete(this.links.get(link) ?? 0);
    this.links.delete(link);
    this.refillLater();
  }

  private refillLater(): void {
    this.pause?.cancel();
    this.pause = this.server.environment.clock.after(REJOIN_MS, () => {
      if ([...this.links.values()].every((port) => this.ownPorts.has(port))) this.refill();
    });
  }

  private refill(): void {
    for (const bot of this.bots) if (!this.playing.has(bot) && !this.isOver) this.start(bot);
  }

  private start(bot: Loaded): void {
    const plan = planRun(bot, this.seed++);
    const live = LiveRun.online(
      plan,
      botAddresses(plan, this.address, this.bots.indexOf(bot)),
      this.out,
    );
    this.playing.set(bot, live);
    live.run.entry$.subscribe((entry) => {
      if (entry.type === 'open' && entry.dialled) this.ownPorts.add(entry.local.port);
      else if (
        entry.type === 'error' ||
        (entry.type === 'finish' && !entry.verdict.ok && !this.isOver)
      )
        this.server.running
          .get('server')
          ?.host.log(`${entry.host} ${'text' in entry ? entry.text : entry.verdict.text}`);
    });
    void live.ended.then(() => {
      this.playing.delete(bot);
      this.refillLater();
    });
    live.begin();
  }
}
