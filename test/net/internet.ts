import { EventQueue } from '../../src/actors/event-queue.js';
import { Random } from '../../src/actors/random.js';
import { conditionsSchema } from '../../src/net/conditions.js';
import { MemoryInternet } from '../../src/net/memory/network.js';
import { Partitions } from '../../src/net/partitions.js';

/** Two hosts, `a` and `b`, on a network in memory. */
export function internet(conditions, { script = [], seed = 1 } = {}) {
  const [clock, partitions, mishaps] = [new EventQueue(), new Partitions(), []];
  const journal = ({ mishap }) => mishaps.push(mishap);
  const net = new MemoryInternet({
    clock,
    partitions,
    script,
    journal,
    random: new Random(seed),
    conditions: conditionsSchema.parse(conditions),
  });
  return { clock, partitions, mishaps, a: net.host('a'), b: net.host('b') };
}
