import { Subject, type Observable } from 'rxjs';
import type { Cut, Entry } from '../../actors/journal.js';
import { listed } from '../../worlds/engines/words.js';
import type { NotableEvent } from '../../worlds/world.js';
import type { RunMonitor, Violation } from '../run/monitor.js';
import type { Simulation } from '../run/simulation.js';
import type { Plan } from '../scenario/plan.js';
import type { Playback } from '../trace/playback.js';
import { causeOf, type Cause } from './cause.js';
import { describeEntry } from './entry.js';
import { TrafficLog, type TrafficRow } from './traffic.js';

/** Events kept of one run. Past that the older half of the world's are forgotten. */
export const MAX_EVENTS = 5000;
const MAX_TEXT = 500;

export interface StoryEvent extends NotableEvent {
  /** Counts up from 1 through the run. */
  readonly number: number;
  readonly atMs: number;
  /** Who named it: the world's reporter, the network or a host's life, or an invariant. */
  readonly kind: 'world' | 'fault' | 'violation';
}

/** What happened in a run, for people: its notable events, its traffic, and what led to each violation. */
export class Story {
  events: StoryEvent[] = [];
  /** How many events there have been. */
  count = 0;
  readonly event$ = new Subject<StoryEvent>();
  /** Each new row of traffic. Its mishap, if it has one, is set in the same step. */
  readonly row$ = new Subject<TrafficRow>();
  readonly traffic: TrafficLog;
  private readonly causes = new Map<Violation, Cause>();
  /** The monitor sees an entry first, so these wait for the entry that they came from. */
  private unexplained: Violation[] = [];
  /** The same for the world's events, which must come after the fault that caused them. */
  private readonly untold: NotableEvent[] = [];
  /** A shrunk run has a few written mishaps, and each matters. Random ones are too many to tell. */
  private readonly tellsMishaps: boolean;

  /** Make it before the run's first step, and after the monitor has subscribed to `entry$`. */
  constructor(
    readonly plan: Plan,
    readonly monitor: RunMonitor,
    entry$: Observable<Entry>,
  ) {
    this.traffic = new TrafficLog(plan);
    this.tellsMishaps = plan.faults.some(({ link }) => link !== undefined);
    monitor.reporter.notable$?.subscribe((event) => this.untold.push(event));
    monitor.violation$.subscribe((violation) => {
      this.unexplained.push(violation);
      this.add('violation', { text: `${violation.invariant}: ${violation.detail}`, tone: 'bad' });
    });
    entry$.subscribe((entry) => this.see(entry));
  }

  /** The story of a simulation or a playback that has not begun. */
  static of(source: Simulation | Playback): Story {
    const { entry$ } = 'run' in source ? source.run : source;
    return new Story(source.plan, source.monitor, entry$);
  }

  causeOf(violation: Violation): Cause | undefined {
    this.explain(undefined);
    return this.causes.get(violation);
  }

  private see(entry: Entry): void {
    const row = this.traffic.add(entry);
    if (row) this.row$.next(row);
    if (this.unexplained.length > 0) this.explain(entry);
    const text = row || entry.type === 'mishap' ? this.faultIn(entry) : undefined;
    if (text) this.add('fault', { text, tone: 'warn', member: entry.host || undefined });
    if (this.untold.length > 0) for (const event of this.untold.splice(0)) this.add('world', event);
  }

  private explain(current: Entry | undefined): void {
    for (const violation of this.unexplained)
      this.causes.set(violation, causeOf(this.plan, this.traffic, violation.detail, current));
    this.unexplained = [];
  }

  private faultIn(entry: Entry): string | undefined {
    switch (entry.type) {
      case 'partition':
        return `the network is cut: ${cannotReach(entry.cut)}`;
      case 'heal':
        return `the cut is healed: ${listed(entry.cut.from)} can reach ${othersOf(entry.cut.to)} again`;
      case 'stop':
        return entry.crashed ? `${entry.host} crashes` : undefined;
      case 'start':
        return `${entry.host} starts again`;
      case 'fault': {
        const { who, what } = describeEntry(this.plan.worldModule.world, entry, false);
        return entry.fault === 'crash' || entry.fault === 'restart' ? undefined : `${who} ${what}`;
      }
      case 'mishap': {
        if (entry.mishap.reset) return `a connection from ${entry.host} to ${entry.peer} is reset`;
        if (!this.tellsMishaps) return undefined;
        const { what } = describeEntry(this.plan.worldModule.world, entry, false);
        return `packet ${entry.packet} from ${entry.host} to ${entry.peer} is ${what.slice(1, -1)}`;
      }
      default:
        return undefined;
    }
  }

  private add(kind: StoryEvent['kind'], { text, ...rest }: NotableEvent): void {
    const { nowMs: atMs } = this.monitor;
    const event = { ...rest, text: text.slice(0, MAX_TEXT), kind, atMs, number: ++this.count };
    if (this.events.push(event) > MAX_EVENTS)
      this.events = this.events.filter(
        (each, n) => n >= MAX_EVENTS / 2 || each.kind === 'violation',
      );
    this.event$.next(event);
  }
}

function cannotReach({ from, to, oneWay }: Cut): string {
  return `${listed(from)} can no longer reach ${othersOf(to)}${oneWay ? ', though the way back is open' : ''}`;
}

function othersOf(names: Cut['to']): string {
  return names ? listed(names) : 'the others';
}
