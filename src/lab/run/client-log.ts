import type { ClientNews } from '../../worlds/world.js';
import type { Run } from './run.js';

interface Client {
  readonly news: ClientNews;
  name?: string;
}

/** Has a server log who joins, what they achieve and who leaves, by the names that they give. */
export function logClients(run: Run): void {
  const { world } = run.plan.worldModule;
  if (!world.clientNews) return;
  const clients = new Map<string, Client>();
  run.entry$.subscribe((entry) => {
    if (!('link' in entry) || entry.type === 'read') return;
    const tell = (text: string): void => run.running.get(entry.host)?.host.log(text);
    const news = entry.type === 'open' && !entry.dialled && world.clientNews?.();
    if (news) clients.set(entry.link, { news });
    const client = clients.get(entry.link);
    if (!client || entry.type === 'open') return;
    if (entry.type === 'close') {
      clients.delete(entry.link);
      if (client.name !== undefined) tell(`${client.name} left`);
      return;
    }
    const { name, did } = client.news.see(entry.message, entry.type === 'heard') ?? {};
    if (name !== undefined && (name || entry.peer) !== client.name) {
      const joined = name ? `${name} joined from ${entry.peer}` : `${entry.peer} joined`;
      tell(client.name === undefined ? joined : `${client.name} is now ${name}`);
      client.name = name || entry.peer;
    }
    if (did) tell(`${client.name ?? entry.peer} ${did}`);
  });
}
