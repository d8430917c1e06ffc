import type { Random } from '../../../actors/random.js';
import type { Member } from '../../checker.js';
import { Secret } from '../../settings.js';
import type { Settings } from '../settings.js';

const hostOf = (n: number): string => `server-${n}`;

/**
 * Servers in a binary tree, each dialling its parent, and bots dealt out among them in turn.
 * Passwords that the scenario leaves out are made up for this run.
 */
export function membersFor(
  bots: readonly Member<Settings>[],
  settings: Settings,
  random: Random,
): Member<Settings>[] {
  const invent = (): string => random.bytes(12).toString('hex');
  const linkPassword = settings.linkPassword ?? new Secret(invent());
  const operators = settings.operators ?? new Secret(`oper:${invent()}`);
  const servers = Array.from({ length: settings.servers }, (_, index) => {
    const n = index + 1;
    const name = settings.servers === 1 ? settings.name : `${hostOf(n)}.irc`;
    const peers = n === 1 ? [] : [hostOf(n >> 1)];
    return { name: hostOf(n), peers, settings: { ...settings, name, linkPassword, operators } };
  });
  const clients = bots.map((bot, index) => ({
    ...bot,
    peers: [hostOf(1 + (index % settings.servers))],
    settings: { ...bot.settings, operators: bot.settings.operators ?? operators },
  }));
  return [...servers, ...clients];
}
