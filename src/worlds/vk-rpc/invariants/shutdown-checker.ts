import type { CheckerFactory } from './checker.js';
import { sleepMsOf } from './service.js';
import { hexOf } from './tl.js';

/** The lab stops a server that takes longer to drain. */
const DRAIN_MS = 5000;
/** A delay or a sleep from which a drain may take that long through no fault of the server's. */
const SLOW_MS = 1000;
const HEADER_BYTES = 64;
const LOST = -4104;

/**
 * A call loses its connection only for a cause: a reset, a partition, a crash, keys that differ, a
 * message too large, or a drain that the network or a long request kept from finishing. A graceful
 * shutdown is none.
 */
export const shutdownChecker: CheckerFactory = ({ settings, members, net }, violate) => {
  const announced = settings.transport === 'tcp' || settings.announce;
  /** The hosts, and the pairs of hosts, whose connections have had a cause to break. */
  const troubled = new Set<string>();
  const leavingSince = new Map<string, number>();
  const peersOf = new Map(members.map(({ name, peers }) => [name, peers]));
  const leastMemory = members.reduce(
    (least, each) => Math.min(least, each.settings.memory),
    Infinity,
  );
  /** Some cause that may reach any connection. */
  let excused = new Set(members.map((each) => each.settings.key?.reveal())).size > 1;
  let slow = net.latency + net.jitter >= SLOW_MS / 2 || net.bandwidth !== undefined;

  const hasCause = (client: string): boolean =>
    excused ||
    (peersOf.get(client) ?? []).some((peer) =>
      [peer, `${client} ${peer}`, `${peer} ${client}`].some((each) => troubled.has(each)),
    );

  return {
    see(entry) {
      const { host, t } = entry;
      if (entry.type === 'partition' || (entry.type === 'fault' && entry.fault === 'reset'))
        excused = true;
      else if (entry.type === 'mishap') {
        const { reset, drop, delay = 0 } = entry.mishap;
        if (reset) troubled.add(`${host} ${entry.peer}`);
        slow ||= Boolean(drop) || delay > 0;
      } else if (entry.type === 'stop') {
        const overran = t - (leavingSince.get(host) ?? t) >= DRAIN_MS - 1;
        if (entry.crashed || !announced || (overran && slow)) troubled.add(host);
        leavingSince.delete(host);
      } else if (entry.type === 'note') {
        const { note } = entry;
        if (note.type === 'leaving') {
          leavingSince.set(host, t);
          if (!announced) troubled.add(host);
        } else if (note.type === 'asked') {
          excused ||= note.body.length + HEADER_BYTES > leastMemory;
          slow ||= sleepMsOf(note.body) >= SLOW_MS;
        } else if (note.type === 'ended' && note.outcome.type === 'error') {
          if (note.outcome.code !== LOST || hasCause(host)) return;
          violate('none-lost', `${host} ${hexOf(note.queryId)}: ${note.outcome.text}`);
        }
      }
    },
  };
};
