import { formatDuration } from '../../actors/duration.js';
import type { Cut } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import type { Assumptions } from '../../net/conditions.js';
import type { ScriptedMishap } from '../../net/memory/link.js';
import type { Member } from '../../worlds/checker.js';
import { unknown } from '../input-error.js';
import type { Fault, WrittenFault } from './schema.js';
import { ScenarioError } from './validate.js';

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
  const window = (): WrittenFault => ({
    at: formatDuration(Math.floor((calmMs / 2) * random.fraction() ** 4)),
    for: formatDuration(Math.ceil((calmMs / 4) * random.fraction() ** 4) || 1),
  });
  const partition = (): WrittenFault => {
    const { name, peers } = random.pick(members);
    const sides =
      peers.length > 0 && random.chance(0.7) ? random.shuffled([name, random.pick(peers)]) : [name];
    return { ...window(), partition: sides, ...(random.chance(0.3) && { oneWay: true }) };
  };
  const crash = (): WrittenFault => ({ ...window(), crash: random.pick(members).name });
  return [
    ...Array.from({ length: never.includes('partition') ? 0 : random.int(0, 3) }, partition),
    ...Array.from({ length: also.includes('crash') ? random.int(0, 1) : 0 }, crash),
  ];
}
