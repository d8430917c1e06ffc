import type { Entry } from '../../../../actors/journal.js';
import type { Member, Violate } from '../../../checker.js';
import type { MeshSettings } from '../settings.js';
import { Duties, type Duty } from './duties.js';
import type { NetworkModel } from './network-model.js';
import { OfferModel } from './offer-model.js';
import type { Spec, Specs } from './spec.js';

/** How far a program's acts may trail behind what it has read, or stray from its timers. */
const LAG_MS = { chosen: 0, open: 250, real: 1000 };
/** How long it may take over what it should do at once. */
const PATIENCE_MS = { memory: 500, real: 2000 };
/** How long after a cut it may still be waiting for a handshake that will never end. */
const REDIAL_MS = 4000;

/** One life of one node, as its traffic shows it. */
export class NodeModel<S extends MeshSettings = MeshSettings> {
  id: string | undefined;
  writesNotes = false;
  nowMs = 0;
  readonly name: string;
  readonly settings: S;
  readonly patienceMs: number;
  readonly offers = new OfferModel(this, () => this.saw('a neighbour falls silent'));
  readonly duties = new Duties((duty) => this.overdue(duty));
  /** By destination, when it last sent something for a post. */
  readonly postedMs = new Map<string, number>();
  private refusedMs = -Infinity;

  constructor(
    { name, settings }: Pick<Member<S>, 'name' | 'settings'>,
    private readonly specs: Specs,
    readonly network: NetworkModel,
    private readonly report: Violate,
    readonly saw: (what: string) => void,
  ) {
    this.name = name;
    this.settings = settings;
    this.patienceMs = network.isReal ? PATIENCE_MS.real : PATIENCE_MS.memory;
  }

  get spec(): Spec {
    return this.writesNotes ? this.specs.chosen : this.specs.open;
  }

  get lagMs(): number {
    if (this.network.isReal) return LAG_MS.real;
    return this.writesNotes ? LAG_MS.chosen : LAG_MS.open;
  }

  /** The longest from deciding on a message to writing it. */
  get dialMs(): number {
    return this.spec.dials ? 2 * this.network.transitMs : 0;
  }

  advance(nowMs: number): void {
    this.nowMs = nowMs;
    this.offers.advance(nowMs);
    this.duties.advance(nowMs);
  }

  see(entry: Entry): void {
    if (entry.type === 'note') this.writesNotes = true;
    else if (entry.type === 'refused') this.refusedMs = entry.t;
  }

  identify(id: string): void {
    if (this.id !== undefined) return;
    this.id = id;
    this.network.identify(this.name, id);
  }

  /** `text` goes on from the node's name. */
  violate(invariant: string, text: string): void {
    this.report(invariant, `${this.name} ${text}`);
  }

  /** It must do this at once, or after `waitMs`, unless the duty no longer `stands` by then. */
  owe(key: string, duty: Omit<Duty, 'sinceMs' | 'dueMs'>, waitMs = 0): void {
    const sinceMs = this.nowMs;
    const dueMs = sinceMs + waitMs + 2 * this.dialMs + this.patienceMs;
    this.duties.owe(key, { ...duty, sinceMs, dueMs });
  }

  /** Whether it must have had a route to there from then until now. */
  hasRoute(to: string, sinceMs = this.nowMs): boolean {
    return this.offers.bound(to, sinceMs - this.lagMs) < Infinity;
  }

  /** Whether a connection that it has tried to open since then may have been refused or held up. */
  wasHindered(sinceMs: number): boolean {
    const untilMs = Math.max(this.refusedMs, this.network.cutMs + REDIAL_MS);
    return this.spec.dials === true && untilMs >= sinceMs;
  }

  private overdue({ invariant, what, sinceMs, dueMs, stands }: Duty): void {
    if (this.wasHindered(sinceMs - this.dialMs) || stands?.() === false) return;
    this.violate(invariant, `did not ${what} within ${Math.ceil(dueMs - sinceMs)} ms`);
  }
}
