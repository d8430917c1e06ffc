import { rememberKey } from '../../engines/recent.js';
import type { Panel, Span } from '../../scene.js';
import type { Note } from '../notes.js';

const MAX_DRAWN_SERVERS = 100;

/** The tree of servers as one of them knows it. A lost server stays in it, marked as split. */
export class ServerTree {
  private readonly servers = new Map<string, { uplink: string; isUp: boolean }>();
  private readonly homes = new Map<string, string>();

  see({ table, key, value }: Note & { type: 'row' }): void {
    if (table === 'servers') {
      const uplink = value ?? this.servers.get(key)?.uplink ?? '';
      rememberKey(this.servers, key, { uplink, isUp: value !== undefined }, MAX_DRAWN_SERVERS);
    } else if (table === 'users') {
      if (value === undefined) this.homes.delete(key);
      else this.homes.set(key, value);
    }
  }

  /** The server that knew all this has stopped. */
  clear(): void {
    this.homes.clear();
    for (const server of this.servers.values()) server.isUp = false;
  }

  panel(): Panel {
    const users = new Map<string, number>();
    for (const home of this.homes.values()) users.set(home, (users.get(home) ?? 0) + 1);
    const below = (parent: string, indent: string): Span[][] =>
      [...this.servers]
        .filter(([, { uplink }]) => uplink === parent)
        .flatMap(([name, { isUp }], n, { length }) => {
          const [branch, stem] = n === length - 1 ? ['└', '  '] : ['├', '│ '];
          const row: Span[] = [
            { text: parent && indent + branch + (isUp ? '─' : '╳'), tone: isUp ? 'dim' : 'bad' },
            { text: name, tone: isUp ? 'good' : 'bad' },
            { text: isUp ? ` ${users.get(name) ?? 0}` : ' split' },
          ];
          return [row, ...below(name, parent && indent + stem)];
        });
    return { kind: 'text', title: 'Servers and users', lines: below('', '') };
  }
}
