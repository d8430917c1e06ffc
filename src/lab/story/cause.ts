import type { Entry } from '../../actors/journal.js';
import type { Plan } from '../scenario/plan.js';
import { isFault, merged, partiesOf, type TrafficLog, type TrafficRow } from './traffic.js';

const LAST_ROWS = 10;
const EARLIER_FAULTS = 5;

/** What led to a violation, as far as the journal shows it. */
export interface Cause {
  /** The one or two hosts that it is about. With none, the rows are everybody's. */
  readonly parties: readonly string[];
  /** The faults that they met before `rows` began. */
  readonly earlier: readonly TrafficRow[];
  /** Their last messages and faults. */
  readonly rows: readonly TrafficRow[];
}

/** `current` is the entry that broke the invariant, unless the run's end did. */
export function causeOf(
  plan: Plan,
  traffic: TrafficLog,
  detail: string,
  current: Entry | undefined,
): Cause {
  const parties = partiesIn(plan, detail, current);
  const [first, second] = parties;
  if (first === undefined) {
    const rows = traffic.rowsOf().filter(isWorthShowing).slice(-LAST_ROWS);
    return { parties, earlier: [], rows };
  }
  const isTheirs = ({ entry }: TrafficRow): boolean =>
    !('peer' in entry) || second === undefined || partiesOf(entry).includes(second);
  const latest = traffic.latestOf(first).filter((row) => isTheirs(row) && isWorthShowing(row));
  // A host also suffers when its peer crashes or is cut off, or the whole network is worsened.
  const others = new Set(['', ...latest.flatMap(({ entry }) => partiesOf(entry))]);
  const outages = [...others]
    .flatMap((party) => traffic.faultsOf(party))
    .filter(({ entry }) => !('peer' in entry) && isOutageOf(entry, others));
  const all = merged(latest, traffic.faultsOf(first).filter(isTheirs), outages);
  const earlier = all.slice(0, -LAST_ROWS).filter(isFault).slice(-EARLIER_FAULTS);
  return { parties, earlier, rows: all.slice(-LAST_ROWS) };
}

/** The members that the detail names, bots first, since a server's traffic is everybody's. */
function partiesIn({ roles }: Plan, detail: string, current: Entry | undefined): string[] {
  const byName = new Map(roles.map((role) => [role.name, role]));
  const words = new Set(detail.match(/[\w-]+/g));
  const named = [...words].filter((word) => byName.has(word));
  const here = current && !('cut' in current) ? partiesOf(current).filter(Boolean) : [];
  const isBot = (name: string): boolean => byName.get(name)?.bot !== undefined;
  const bot = named.find((name) => isBot(name) && here.includes(name)) ?? named.find(isBot);
  const suspects = bot ? [bot] : named.length > 1 || here.length === 0 ? named : here;
  const bots = suspects.filter(isBot);
  return bots.length > 0 ? bots.slice(0, 1) : suspects.slice(0, 2);
}

function isWorthShowing({ entry: { type } }: TrafficRow): boolean {
  return type !== 'read' && type !== 'listen' && type !== 'decision';
}

/** A cut matters if it parts two of these hosts. */
function isOutageOf(entry: Entry, hosts: ReadonlySet<string>): boolean {
  if (!('cut' in entry)) return true;
  const { from, to } = entry.cut;
  const isBeyond = (host: string): boolean =>
    host !== '' && (to?.includes(host) ?? !from.includes(host));
  return from.some((host) => hosts.has(host)) && [...hosts].some(isBeyond);
}
