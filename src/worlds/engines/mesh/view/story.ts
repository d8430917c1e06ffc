import type { Tone } from '../../../scene.js';
import type { Notables } from '../../notables.js';
import { rememberKey } from '../../recent.js';
import { counted } from '../../words.js';
import type { RoutingModel } from '../invariants/routing-model.js';
import type { Changes } from '../notes.js';

const MAX_MISSED = 1000;

/** Tells of neighbours and routes lost and found. One loss spreads to every table, and is told once. */
export class RouteStory {
  /** For each node that is out of reach, who found that first. */
  private readonly missed = new Map<string, string>();
  /** Links that are down, as the names of their two ends. */
  private readonly broken = new Map<string, true>();
  private convergence: 'never' | 'lost' | 'reached' = 'never';

  constructor(
    private readonly notables: Notables,
    private readonly model: RoutingModel,
    private readonly nodes: number,
  ) {}

  /** Call it before the model has seen the changes. */
  changing(host: string, { changed, lost }: Changes): void {
    const table = this.model.tables.get(host);
    for (const to of lost) this.lose(host, to, table?.get(to)?.distance === 1);
    for (const { to, via, distance } of changed) {
      const [name, before] = [this.nameOf(to), table?.get(to)?.distance];
      const way = `through ${this.nameOf(via)}, in ${counted(distance, 'hop')}`;
      if (distance === 1 && before !== 1) this.meet(host, name);
      else if (distance > 1 && before === 1 && this.break(host, name))
        this.tell('lost links', host, `lost its link to ${name}, and went ${way}`, 'warn');
      // A stale route may still lead to a node that has stopped.
      if (before !== undefined || this.missed.get(name) !== host || this.isDown(name)) continue;
      this.missed.delete(name);
      if (distance > 1) this.tell('new routes', host, `found ${name} again, ${way}`, 'good');
    }
  }

  /** Call it after the model has seen them. */
  changed(host: string): void {
    const { tables, ids } = this.model;
    const reachesAll = (name: string): boolean =>
      [...tables.keys()].every((to) => to === name || tables.get(name)?.has(ids.get(to) ?? ''));
    const areAllUp = ids.size >= this.nodes && tables.size > 1;
    if (this.convergence === 'reached' || !areAllUp || !this.notables.event$.observed) return;
    if (!reachesAll(host) || ![...tables.keys()].every(reachesAll)) return;
    const again = this.convergence === 'lost' ? ' again' : '';
    const text = `all ${tables.size} running nodes had routes to each other${again}`;
    this.notables.routine('recoveries', { text, tone: 'good' });
    this.convergence = 'reached';
  }

  private lose(host: string, id: string, wasNeighbour: boolean): void {
    const name = this.nameOf(id);
    const isRunning = this.model.tables.has(this.model.nameOf(id));
    if (isRunning && this.convergence === 'reached') this.convergence = 'lost';
    const isFirst = !this.missed.has(name);
    if (isFirst) rememberKey(this.missed, name, host, MAX_MISSED);
    if (wasNeighbour && this.break(host, name))
      this.tell('lost links', host, `lost its neighbour ${name}`, 'warn');
    else if (isFirst && !wasNeighbour)
      this.tell('lost routes', host, `lost its route to ${name}`, 'warn');
  }

  private meet(host: string, name: string): void {
    if (this.broken.delete(linkOf(host, name)))
      this.tell('mended links', host, `had ${name} as its neighbour again`, 'good');
    else if (!this.model.ids.has(name) && this.nodes === 1)
      this.tell('new neighbours', host, `met its neighbour ${name}`, 'good');
  }

  private isDown(name: string): boolean {
    return this.model.ids.has(name) && !this.model.tables.has(name);
  }

  /** False if the other end has told of it. */
  private break(host: string, name: string): boolean {
    const link = linkOf(host, name);
    return !this.broken.has(link) && rememberKey(this.broken, link, true, MAX_MISSED);
  }

  /** A node keeps its name through a restart, though its id may change. */
  private nameOf(id: string): string {
    return this.model.names.get(id) ?? id;
  }

  private tell(kind: string, member: string, did: string, tone: Tone): void {
    this.notables.routine(kind, { text: `${member} ${did}`, tone, member });
  }
}

function linkOf(a: string, b: string): string {
  return [a, b].sort().join(' ');
}
