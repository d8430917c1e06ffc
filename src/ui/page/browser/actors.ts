import type { ActorData, Configuration, RunData } from '../data.js';
import { lastAt } from './search.js';

export function keyOf({ host, name }: ActorData): string {
  return `${host}/${name}`;
}

/** Whose statechart is shown while nobody is selected. */
export function usualMember({ members, actors }: RunData): string | undefined {
  const hosts = new Set(actors.map(({ host }) => host));
  const candidates = members.filter(({ name }) => hosts.has(name));
  return (candidates.find(({ isBot }) => isBot) ?? candidates[0])?.name;
}

/** A member's own machines, the most varied first, and then the sessions that serve it. */
export function actorsOf({ actors }: RunData, member: string | undefined): ActorData[] {
  const own = actors.filter(({ host }) => host === member);
  const variety = new Map(own.map((actor) => [actor, new Set(actor.changes).size]));
  return [
    ...own.sort((a, b) => (variety.get(b) ?? 0) - (variety.get(a) ?? 0)),
    ...actors.filter(
      ({ host, client }) => host !== member && client !== undefined && client === member,
    ),
  ];
}

/** None before the machine has started. */
export function configurationAt(
  { configurations }: RunData,
  { times, changes }: ActorData,
  nowMs: number,
): Configuration | undefined {
  return configurations[changes[lastAt(times, nowMs, (atMs) => atMs)] ?? -1];
}
