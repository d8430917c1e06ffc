import {
  Actor,
  isMachineSnapshot,
  type AnyActorRef,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type InspectionEvent,
} from 'xstate';
import type { IdleTimer } from '../../../actors/clock.js';
import type { Inspector } from '../../../actors/machine.js';
import { outlineOf, partsOf, type Outline } from '../../../lab/outline.js';
import type { Run } from '../../../lab/run/run.js';
import { MachineInspector } from '../../../lab/story/machines.js';
import type { ActorData, Configuration } from '../data.js';

const MAX_ACTORS = 3000;
const MAX_CHARTS = 40;
const MAX_CHANGES = 150_000;
const MAX_CONFIGURATIONS = 20_000;

interface Track extends ActorData {
  times: number[];
  changes: number[];
}

interface Followed extends ReturnType<typeof partsOf> {
  readonly track: Track;
  moved: readonly number[];
}

/** The states of a run's machines, and how they got there. A context is never read: it may hold a key. */
export class ActorRecorder implements Inspector {
  readonly charts: { readonly name: string; readonly outline: Outline }[] = [];
  readonly configurations: Configuration[] = [];
  /** The least time between two changes of one machine, once they have been thinned. */
  thinnedMs = 0;
  isFull = false;
  private readonly inspector: MachineInspector;
  /** A machine that starts again under its name goes on in the same track. */
  private readonly tracks = new Map<string, Track>();
  private readonly followed = new WeakMap<object, Followed | undefined>();
  private readonly chartNumbers = new Map<string, number>();
  private readonly configurationNumbers = new Map<string, number>();
  private changes = 0;
  private isOver = false;

  /** Make it before the run's members start, and after a dashboard has made its inspector. */
  constructor(private readonly run: Run) {
    this.inspector =
      run.inspector instanceof MachineInspector ? run.inspector : new MachineInspector(run);
    run.inspector = this;
    // Every machine is stopped after the end, which is no part of the run.
    run.entry$.subscribe({ complete: () => (this.isOver = true) });
  }

  get actors(): ActorData[] {
    return [...this.tracks.values()];
  }

  inspect(inspection: InspectionEvent): void {
    this.inspector.inspect(inspection);
    if (inspection.type !== '@xstate.snapshot' || this.isOver) return;
    const { actorRef, snapshot } = inspection;
    if (!isMachineSnapshot(snapshot) || !(actorRef instanceof Actor)) return;
    if (!this.followed.has(actorRef))
      this.followed.set(actorRef, this.follow(actorRef, snapshot.machine));
    const followed = this.followed.get(actorRef);
    if (followed) this.change(followed, actorRef, snapshot);
  }

  addIdleTimer(actor: AnyActorRef, timer: IdleTimer): void {
    this.inspector.addIdleTimer(actor, timer);
  }

  thin(): void {
    const endMs = Math.max(0, ...this.actors.map(({ times }) => times.at(-1) ?? 0));
    const usualMs = (endMs * this.tracks.size) / Math.max(1, this.changes);
    this.thinnedMs = Math.ceil(Math.max(1, 2 * this.thinnedMs, usualMs / 4));
    this.changes = 0;
    for (const track of this.tracks.values()) {
      const { times, changes } = track;
      [track.times, track.changes] = [[], []];
      changes.forEach((change, n) => this.append(track, times[n] ?? 0, change));
    }
  }

  private follow(actor: AnyActorRef, machine: AnyStateMachine): Followed | undefined {
    if (actor._parent || !this.hasRoom(this.tracks.size, MAX_ACTORS)) return undefined;
    for (const [host, member] of this.run.running) {
      const name = member.host.actors.get(actor);
      if (name === undefined) continue;
      const chart = this.chartOf(machine);
      if (chart === undefined) return undefined;
      const key = JSON.stringify([host, name, chart]);
      const client = / for (\S+)$/.exec(name)?.[1];
      const track = this.tracks.get(key) ?? { host, name, client, chart, times: [], changes: [] };
      this.tracks.set(key, track);
      return { track, moved: [], ...partsOf(machine) };
    }
    return undefined;
  }

  /** By its outline, since a program may make a machine anew for each actor. */
  private chartOf(machine: AnyStateMachine): number | undefined {
    const outline = outlineOf(machine);
    const key = JSON.stringify(outline);
    if (!this.chartNumbers.has(key) && this.hasRoom(this.charts.length, MAX_CHARTS))
      this.chartNumbers.set(key, this.charts.push({ name: machine.id, outline }) - 1);
    return this.chartNumbers.get(key);
  }

  private change(followed: Followed, actor: AnyActorRef, snapshot: AnyMachineSnapshot): void {
    const { track, states, transitions } = followed;
    const last = this.inspector.lastTaken(actor)?.transitions ?? [];
    const taken = last.map((each) => transitions.indexOf(each));
    const hasMoved = last.some(({ target }) => target !== undefined);
    if (hasMoved) followed.moved = taken;
    const configuration: Configuration = {
      states: snapshot._nodes.map((state) => states.indexOf(state)),
      moved: followed.moved,
      stayed: hasMoved ? [] : taken,
      hasEnded: snapshot.status === 'active' ? undefined : true,
    };
    const key = JSON.stringify(configuration);
    if (
      !this.configurationNumbers.has(key) &&
      this.hasRoom(this.configurations.length, MAX_CONFIGURATIONS)
    )
      this.configurationNumbers.set(key, this.configurations.push(configuration) - 1);
    const number = this.configurationNumbers.get(key);
    if (number !== undefined) this.append(track, this.run.environment.clock.now(), number);
    if (this.changes > MAX_CHANGES) this.thin();
  }

  private hasRoom(count: number, limit: number): boolean {
    this.isFull ||= count >= limit;
    return count < limit;
  }

  /** Of the changes in one moment, or once thinned in one slot of time, the last one stays. */
  private append({ times, changes }: Track, atMs: number, change: number): void {
    if (changes.at(-1) === change) return;
    const slotOf = (ms: number): number => (this.thinnedMs ? Math.ceil(ms / this.thinnedMs) : ms);
    if (times.length > 1 && slotOf(times.at(-1) ?? 0) === slotOf(atMs)) {
      times.pop();
      changes.pop();
      this.changes--;
    }
    times.push(atMs);
    changes.push(change);
    this.changes++;
  }
}
