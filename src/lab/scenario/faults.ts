import { formatDuration } from '../../actors/duration.js';
import type { Cut } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import type { Assumptions } from '../../net/conditions.js';
import type { ScriptedMishap } from '../../net/memory/link.js';
import { GIVE_UP_MS } from '../../net/memory/pipe.js';
import { keyOf } from '../../net/partitions.js';
import type { Member } from '../../worlds/checker.js';
import { unknown } from '../input-error.js';
import type { Fault, WrittenFault } from './schema.js';
import { ScenarioError } from './validate.js';

/** How long a program has to wind down. */
export const SHUTDOWN_MS = 5000;

function hostsIn({ partition, heal, crash, stop, link }: Fault | WrittenFault): string[] {
  return [partition, heal, crash, stop, link].flat(2).filter((name) => name !== undefined);
}

export function withoutHosts(
  faults: readonly WrittenFault[],
  gone: ReadonlySet<string | undefined>,
): WrittenFault[] {
  return faults.filter((fault) => !hostsIn(fault).some((name) => gone.has(name)));
}

export function checkHosts(faults: readonly Fault[], members: readonly Member[]): void {
  if (faults.length === 0) return;
  const names = new Set(members.map(({ name }) => name));
  for (const [index, fault] of faults.entries()) {
    const stranger = hostsIn(fault).find((name) => !names.has(name));
    if (stranger !== undefined)
      throw new ScenarioError(['faults', index], unknown('host', stranger, [...names]));
  }
}

export function cutOf(sides: readonly (string | string[])[], oneWay: boolean | undefined): Cut {
  const [from = [], to] = sides.map((side) => [side].flat());
  return { from, ...(to && { to }), ...(oneWay && { oneWay }) };
}

/** A heal ends the partitions of the same sides, in either order. With `oneWay`, only that way's. */
export function heals({ heal, oneWay }: Fault, { partition, oneWay: way }: Fault): boolean {
  if (!heal || !partition) return false;
  return keyOf(cutOf(heal, oneWay)) === keyOf(cutOf(partition, oneWay && way));
}

/** When the last of the faults that have a time is over: never, if a host that others need is lost. */
export function lastFaultMs(faults: readonly Fault[], members: readonly Member[]): number {
  const cures = faults.filter(({ heal }) => heal);
  const endOf = (fault: Fault): number => {
    const { at = 0, partition, crash, stop, for: forMs = Infinity } = fault;
    const name = crash ?? stop;
    if (name !== undefined) {
      if (forMs === Infinity && !members.some(({ peers }) => peers.includes(name))) return at;
      return at + forMs + (stop ? SHUTDOWN_MS : 0);
    }
    if (!partition) return 0;
    const healsMs = cures.flatMap((cure) =>
      (cure.at ?? 0) >= at && heals(cure, fault) ? (cure.at ?? 0) : [],
    );
    return healsMs.reduce((a, b) => Math.min(a, b), at + forMs);
  };
  return faults.reduce((latest, fault) => Math.max(latest, endOf(fault)), 0);
}

export function scriptOf(faults: readonly Fault[]): ScriptedMishap[] {
  return faults.flatMap(({ link, packet, ...mishap }) =>
    link && packet ? [{ link, packet, ...mishap }] : [],
  );
}

/** The partitions and crashes of one `hostile` run. All are over by `calmMs`. */
export function hostileFaults(
  random: Random,
  members: readonly Member[],
  { never = [], also = [] }: Assumptions,
  calmMs: number,
): WrittenFault[] {
  if (members.length < 2 || calmMs < 4) return [];
  // Most runs end long before their limit, so early and short faults are the likelier.
  const longestMs = Math.min(calmMs / 4, GIVE_UP_MS / 2);
  const window = (): WrittenFault => ({
    at: formatDuration(Math.floor((calmMs / 2) * random.fraction() ** 4)),
    for: formatDuration(Math.ceil(longestMs * random.fraction() ** 4) || 1),
  });
  const partition = (): WrittenFault => {
    const { name, peers } = random.pick(members);
    const sides =
      peers.length > 0 && random.chance(0.7) ? random.shuffled([name, random.pick(peers)]) : [name];
    return { ...window(), partition: sides, ...(random.chance(0.3) && { oneWay: true }) };
  };
  const crash = (): WrittenFault => ({ ...window(), crash: random.pick(members).name });
  const outageMs = GIVE_UP_MS + 5000;
  const outage = (): WrittenFault => ({ ...partition(), for: formatDuration(outageMs) });
  const mayOutlast = also.includes('half-open') && outageMs <= calmMs / 2;
  return [
    ...Array.from({ length: never.includes('partition') ? 0 : random.int(0, 3) }, partition),
    ...Array.from({ length: also.includes('crash') ? random.int(0, 1) : 0 }, crash),
    ...(mayOutlast && random.chance(0.2) ? [outage()] : []),
  ];
}
