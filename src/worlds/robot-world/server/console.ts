import type { Host } from '../../../actors/host.js';
import { nameKey } from '../codec/messages.js';
import { listRobots, listWorld } from '../view/listings.js';
import type { ServerState } from './state.js';

const HELP = 'The commands are robots, dump, purge NAME and quit.';

/** Answers a line that the operator typed. */
export function operate(host: Host, world: ServerState, line: string): string | undefined {
  const [, word = '', name = ''] = /^(\S*)\s*(.*)$/s.exec(line) ?? [];
  switch (word.toLowerCase()) {
    case '':
      return undefined;
    case 'robots':
      return listRobots(world.robots);
    case 'dump':
      return listWorld(world.layout, world.field.terrain, world.robots);
    case 'purge': {
      const record = world.robots.get(nameKey(name));
      if (!record) return name ? `There is no robot "${name}".` : HELP;
      world.purge(record);
      return `Purged ${record.name}.`;
    }
    case 'quit':
      host.finish({ ok: true, text: 'quit' });
      return undefined;
    default:
      return HELP;
  }
}
