import type { Entry } from '../../actors/journal.js';
import type { Plan } from '../scenario/plan.js';
import { isFault, merged, partiesOf, type TrafficLog, type TrafficRow } from './traffic.js';

const LAST_ROWS = 10;
const EARLIER_FAULTS = 5;
const MAX_PARTIES = 3;
/** Some protocols connect for each message, and those rows must not crowd the messages out. */
const MAX_SOCKET_ROWS = 2;
const SOCKET_ROWS = new Set(['open', 'close', 'refused']);

/** What led to a violation, as far as the journal shows it. */
export interface Cause {
  /** The few hosts that it is about. With none, the rows are everybody's. */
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
  const latest =
    parties.length > 0
      ? merged(...parties.map((each) => traffic.latestOf(each)))
      : traffic.rowsOf();
  // What two servers disagree on has gone over their own link.
  const isOfServers =
    parties.length > 1 && plan.roles.every(({ name, bot }) => !bot || !parties.includes(name));
  const between = latest.filter(({ entry }) =>
    partiesOf(entry).every((each) => parties.includes(each)),
  );
  const theirs = isOfServers && between.length > 0 ? between : latest;
  const faults = parties.map((each) => traffic.faultsOf(each));
  const hosts = new Set(['', ...latest.flatMap(({ entry }) => partiesOf(entry))]);
  const outages = plan.worldModule.world.independentClients
    ? traffic.outages.filter(({ entry }) => concerns(entry, hosts))
    : traffic.outages;
  const all = withFewSocketRows(merged(theirs.filter(isWorthShowing), ...faults, outages));
  const before = all.slice(0, -LAST_ROWS);
  // A crash or a cut explains more than one more late packet does.
  const weighty = before.filter((row) => outages.includes(row)).slice(-EARLIER_FAULTS);
  const others = before.filter((row) => isFault(row) && !weighty.includes(row));
  const earlier = merged(weighty, [...others, ...weighty].slice(-EARLIER_FAULTS));
  return { parties, earlier, rows: all.slice(-LAST_ROWS) };
}

/** The members that the detail or the entry names. A server only if no bot is, since its traffic is everybody's. */
function partiesIn({ roles }: Plan, detail: string, current: Entry | undefined): string[] {
  const byName = new Map(roles.map((role) => [role.name, role]));
  const named = [...new Set(detail.match(/[\w-]+/g))].filter((word) => byName.has(word));
  const here = current && !('cut' in current) ? partiesOf(current).filter(Boolean) : [];
  const isBot = (name: string): boolean => byName.get(name)?.bot !== undefined;
  if (named.length > 1 && !named.some(isBot)) return named.slice(0, MAX_PARTIES);
  // A deadline is noticed at whatever entry comes next, which then has nothing to do with it.
  const isAside =
    named.length > 0 && !named.some((name) => here.includes(name)) && !isRead(current);
  const suspects = [...new Set([...named, ...(isAside ? [] : here)])];
  return (suspects.some(isBot) ? suspects.filter(isBot) : suspects).slice(0, MAX_PARTIES);
}

function isRead(entry: Entry | undefined): boolean {
  return entry?.type === 'read' || entry?.type === 'heard';
}

function isWorthShowing({ entry: { type }, arrivalOf }: TrafficRow): boolean {
  return arrivalOf !== undefined || (type !== 'read' && type !== 'listen' && type !== 'decision');
}

function withFewSocketRows(rows: readonly TrafficRow[]): TrafficRow[] {
  const isOfSocket = ({ entry }: TrafficRow): boolean => SOCKET_ROWS.has(entry.type);
  const kept = rows.filter(isOfSocket).slice(-MAX_SOCKET_ROWS);
  return rows.filter((row) => !isOfSocket(row) || kept.includes(row));
}

/** A cut concerns these hosts if it parts two of them. */
function concerns(entry: Entry, hosts: ReadonlySet<string>): boolean {
  if (!('cut' in entry)) return hosts.has(entry.host);
  const { from, to } = entry.cut;
  const isBeyond = (host: string): boolean =>
    host !== '' && (to?.includes(host) ?? !from.includes(host));
  return from.some((host) => hosts.has(host)) && [...hosts].some(isBeyond);
}
