import * as z from 'zod';
import { BACKLOG_LIMIT_BYTES } from '../../actors/back-pressure.js';
import { parseAddress, type Address } from '../../actors/network.js';
import { binaryFile, duration, reject, secret, textFile, storeLimit } from '../settings.js';
import { toWire } from './codec/index.js';
import { isChannel, isHostname, isNick, MAX_NICK_BYTES, MAX_TEXT_BYTES } from './rules/index.js';

export const PORT = 6667;

/** A server that may link, and where CONNECT finds it. */
export interface LinkRule {
  readonly mask: string;
  readonly address?: Address;
}

const link = z.string().transform((written, context): LinkRule => {
  const [, mask, where] = /^([\w.*?-]+)(?: (\S+))?$/.exec(written) ?? [];
  const address = where === undefined ? undefined : parseAddress(where, PORT);
  if (mask === undefined || (where !== undefined && !address)) {
    return reject(context, 'expected a mask, or a name and then host:port');
  }
  return { mask, address };
});

const text = z.string().max(MAX_TEXT_BYTES);
const masks = z.array(z.string().max(MAX_TEXT_BYTES)).max(1000);
const interval = duration.refine((ms) => ms >= 10, 'expected at least 10ms');
const channel = z
  .string()
  .refine((name) => isChannel(toWire(name)), 'expected a name such as "#lab"');
const password = secret.refine(
  (value) => /^[^\0\r\n]{1,100}$/.test(value.reveal()),
  'expected a password on one line, of 1 to 100 characters',
);
const accounts = secret.refine(
  (value) => /^[^\s:]+:\S+(\s+[^\s:]+:\S+)*$/.test(value.reveal()),
  'expected it to hold name:password, once for each operator',
);

export const settings = z.strictObject({
  name: z
    .string()
    .refine(isHostname, 'expected a host name with a dot in it')
    .default('irc.botworlds.test')
    .describe('The name of the server'),
  info: text.default('A botworlds server').describe('Its description, in LINKS and WHOIS'),
  admin: text.optional().describe('The address that ADMIN gives'),
  motd: textFile.optional().describe('The message of the day'),
  password: password.optional().describe('What clients must give with PASS'),
  operators: accounts.optional().describe('The name:password pairs for OPER; none unless given'),
  linkPassword: password.optional().describe('Shared by linked servers; none links without it'),
  links: z
    .array(link)
    .max(1000)
    .prefault(['*'])
    .describe('The servers that may link: a mask, or for CONNECT "name host:port"'),
  banned: masks.default([]).describe('Masks of user@host that may not register'),
  nickLength: z.int().min(9).max(MAX_NICK_BYTES).default(9).describe('The longest nickname'),
  ping: interval.prefault('2m').describe('The silence before a PING, and the wait for its answer'),
  floodPenalty: duration
    .prefault('500ms')
    .describe('What each line costs a client that is 10s ahead; 0 turns flood control off'),
  sendQueue: z
    .int()
    .min(4096)
    .default(BACKLOG_LIMIT_BYTES)
    .describe('The unsent bytes at which a client is dropped'),
  reconnect: interval.prefault('5s').describe('The wait before a server or bot dials again'),
  servers: z
    .int()
    .min(1)
    .max(100)
    .default(1)
    .describe('The servers of a scenario, in a binary tree'),
  strict: z
    .boolean()
    .default(false)
    .describe('Servers must also agree on topics and modes, which the RFC cannot promise'),
  nick: z
    .string()
    .refine((name) => isNick(name, MAX_NICK_BYTES), 'expected a nickname')
    .optional()
    .describe('The nickname that a client asks for first'),
  channels: z.array(channel).min(1).max(10).default(['#botworlds']).describe('Where clients meet'),
  pause: interval.prefault('10s').describe('The mean time between two acts of a bot'),
  stay: duration.prefault('1m').describe('The time of the run by which bots leave'),
  acceptDcc: masks.default([]).describe('Masks of the users whose DCC offers bots accept'),
  file: binaryFile.optional().describe('What a sharer or a player offers by DCC'),
  storeLimit,
});

export type Settings = z.output<typeof settings>;

/** The names and passwords in the `operators` setting. */
export function operatorsOf({ operators }: Settings): { name: string; password: string }[] {
  const pairs = toWire(operators?.reveal() ?? '').matchAll(/([^ \t\r\n:]+):([^ \t\r\n]+)/g);
  return Array.from(pairs, ([, name = '', password = '']) => ({ name, password }));
}
