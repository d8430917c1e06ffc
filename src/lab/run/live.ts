import { Subject } from 'rxjs';
import type { Files, Folder } from '../../actors/files.js';
import type { Address } from '../../actors/network.js';
import { DiskFiles } from '../../net/sockets/files.js';
import { InputError } from '../input-error.js';
import { castOf } from '../programs/cast.js';
import { runInfoOf, type Plan } from '../scenario/plan.js';
import { RunMonitor } from './monitor.js';
import { checkedFolder } from './output.js';
import { Run } from './run.js';
import { loopbackAddresses, SocketEnvironment } from './socket-environment.js';
import { trapUncaught } from './uncaught.js';

/** A run on real sockets, in real time. */
export class LiveRun {
  readonly run: Run;
  /** Settles when the run is over and its members are stopped. */
  readonly ended: Promise<void>;
  /** Why a real folder did not take a file. */
  readonly diskRefusal$ = new Subject<string>();
  isOver = false;
  private ownMonitor: RunMonitor | undefined;
  private readonly disks: DiskFiles[] = [];
  private stopping = false;
  private settle = (): void => undefined;

  /** With `whole`, both ends of all traffic are in this run, so the invariants can check it. */
  private constructor(
    readonly plan: Plan,
    addresses: (name: string) => Address,
    folder: (live: LiveRun, name: string) => Folder,
    private readonly whole: boolean,
  ) {
    const environment = new SocketEnvironment(plan.worldModule.world, addresses, (name) =>
      folder(this, name),
    );
    this.run = new Run(plan, environment);
    this.ended = new Promise((resolve) => (this.settle = resolve));
  }

  /** A whole scenario on loopback. `out` gets a copy of every file that a host stores. */
  static async onLoopback(plan: Plan, out?: Files): Promise<LiveRun> {
    if (castOf(plan.worldModule)) {
      throw new InputError(
        "--sockets takes no --server or --client: a command, such as 'node server.mjs {port}', runs on sockets by itself",
      );
    }
    const folder = ({ run }: LiveRun, name: string): Folder =>
      checkedFolder(name, run.environment.clock, run.record, out);
    const live = new LiveRun(plan, await loopbackAddresses(plan), folder, true);
    live.watch();
    return live;
  }

  /** Servers or bots that talk to strangers, and store files in `out`. */
  static online(plan: Plan, addresses: (name: string) => Address, out: string): LiveRun {
    const folder = ({ run, disks, diskRefusal$ }: LiveRun, host: string): Folder => {
      const disk = new DiskFiles(out, {
        kept: (name, size) =>
          run.record({ t: run.environment.clock.now(), host, type: 'file', name, size }),
        refused: (reason) => diskRefusal$.next(reason),
      });
      disks.push(disk);
      return disk;
    };
    return new LiveRun(plan, addresses, folder, false);
  }

  get nowMs(): number {
    return this.run.environment.clock.now();
  }

  /** Starts following the journal. A server that nobody watches is spared the cost. */
  watch(): RunMonitor {
    if (!this.ownMonitor) {
      this.ownMonitor = new RunMonitor(this.plan, runInfoOf(this.plan, true), this.whole);
      this.run.entry$.subscribe(this.ownMonitor.see);
    }
    return this.ownMonitor;
  }

  begin(): void {
    const { run, plan } = this;
    const check = (): void => {
      if (
        run.awaited.size === 0 ||
        (this.whole && (this.nowMs >= plan.limitMs || this.ownMonitor?.reporter.isOver?.()))
      ) {
        this.end();
      }
    };
    // The interval also keeps the process alive, which the members' own timers do not.
    const interval = setInterval(check, 50);
    const { supervision } = run;
    const release = supervision && trapUncaught((...error) => supervision.uncaught(...error));
    // RxJS throws what a subscriber threw from a timer, which must have its turn before the end.
    const soon = (): unknown => (supervision ? setTimeout(check, 5) : setImmediate(check));
    run.entry$.subscribe({
      next: ({ type }) => type === 'finish' && soon(),
      complete: () => {
        clearInterval(interval);
        release?.();
      },
    });
    run.begin();
  }

  /** Lets every member wind down, and ends the run. A second call does not wait. */
  stop(): void {
    if (this.stopping || this.run.running.size === 0) return this.end();
    this.stopping = true;
    for (const name of [...this.run.running.keys()]) {
      this.run.shutDown(name, () => this.run.running.size === 0 && this.end());
    }
  }

  private end(): void {
    if (this.isOver) return;
    this.isOver = true;
    const { run, plan } = this;
    const busy = plan.roles.filter(({ name, bot }) => bot !== undefined && run.awaited.has(name));
    this.ownMonitor?.conclude(
      this.nowMs,
      this.whole && !this.stopping ? busy.map(({ name }) => name) : [],
      run.faults.applied,
    );
    run.dismiss();
    for (const disk of this.disks) disk.discardDrafts();
    this.settle();
  }
}
