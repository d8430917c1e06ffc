import { EventQueue } from '../../actors/event-queue.js';
import { store, type Files } from '../../actors/files.js';
import type { Platform } from '../../actors/host.js';
import type { Journal } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import { Random } from '../../actors/random.js';
import type { MemoryFiles } from '../../net/memory/files.js';
import { MemoryInternet } from '../../net/memory/network.js';
import { Partitions } from '../../net/partitions.js';
import { scriptOf } from '../scenario/faults.js';
import type { Plan } from '../scenario/plan.js';
import { checkedFolder } from './output.js';
import type { Environment } from './run.js';

export class MemoryEnvironment implements Environment {
  readonly clock = new EventQueue();
  /** The first moment of 2020, in every run. */
  readonly epochMs = 1_577_836_800_000;
  readonly partitions = new Partitions();
  readonly internet: MemoryInternet;
  private readonly folders = new Map<string, MemoryFiles>();

  /** `out` gets a copy of every file that a host stores. */
  constructor(
    private readonly plan: Plan,
    private readonly journal: Journal,
    private readonly out?: Files,
  ) {
    const { clock, partitions } = this;
    const random = new Random(plan.seed).stream('net');
    const script = scriptOf(plan.faults);
    this.internet = new MemoryInternet({
      clock,
      random,
      conditions: plan.net,
      script,
      partitions,
      journal,
    });
  }

  addressOf(name: string): Address {
    return { host: this.internet.host(name).ip, port: this.plan.worldModule.world.port };
  }

  longestIdleDraftMs(name: string): number {
    const times = [...(this.folders.get(name)?.drafts.values() ?? [])];
    return times.reduce((longest, atMs) => Math.max(longest, this.clock.now() - atMs), 0);
  }

  loseUnsynced(name: string): void {
    this.folders.get(name)?.crash();
  }

  /** Gives `out` the files that were not only stored or appended to, as they are now. */
  copyRewritten(): void {
    for (const folder of this.folders.values()) {
      for (const name of folder.rewritten ?? []) {
        const bytes = name.endsWith('/') ? undefined : folder.read(name);
        if (this.out && bytes) store(this.out, name, bytes);
      }
    }
  }

  equip(name: string, random: Random): Pick<Platform, 'net' | 'files' | 'secrets'> {
    const files = this.folders.get(name) ?? checkedFolder(name, this.clock, this.journal, this.out);
    this.folders.set(name, files);
    // A program cannot know of the drafts that its last life left.
    files.drafts.clear();
    return { net: this.internet.host(name), files, secrets: random.stream('secrets') };
  }
}
