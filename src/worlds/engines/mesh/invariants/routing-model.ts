import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Changes, Note } from '../notes.js';

type Route = Changes['changed'][number];

/** The ids and routing tables of a run's nodes, by their names, as their notes tell them. */
export class RoutingModel {
  readonly ids = new Map<string, string>();
  /** Only nodes that are running have one. */
  readonly tables = new Map<string, Map<string, Route>>();
  /** It also holds the ids of earlier lives. */
  readonly names = new Map<string, string>();

  see(entry: Entry<Tagged, Note>): void {
    const { host } = entry;
    if (entry.type === 'stop') this.tables.delete(host);
    if (entry.type !== 'note') return;
    const { note } = entry;
    if (note.type === 'identity') {
      this.ids.set(host, note.id);
      this.names.set(note.id, host);
      this.tables.set(host, new Map());
    } else if (note.type === 'left') {
      this.tables.delete(host);
    } else if (note.type === 'routes') {
      const table = this.tables.get(host);
      for (const route of note.changed) table?.set(route.to, route);
      for (const to of note.lost) table?.delete(to);
    }
  }

  /** Strangers go by their ids, and so does a life that is over. */
  readonly nameOf = (id: string): string => {
    const name = this.names.get(id);
    return name !== undefined && this.ids.get(name) === id ? name : id;
  };
}
