import * as z from 'zod';
import { duration, secret } from '../../settings.js';

/** The most rooms that one connection is in. */
export const ROOMS_EACH = 100;

export const MAX_HASH_COST = 14;

/** How many of a server's rooms or accounts one connection may hold. */
export function shareOf(total: number): number {
  return Math.max(1, Math.min(100, Math.floor(total / 2)));
}

/** What the bots of every chat world can be told. */
export const botSettings = {
  name: z.string().min(1).max(64).optional().describe('The user name of a bot or player'),
  remarks: z.int().min(0).max(1_000_000).default(8).describe('How many messages a bot sends'),
  pause: duration.prefault('400ms').describe('The mean time between a bot’s requests'),
};

export const roomSettings = {
  maxRooms: z.int().min(1).max(1000).default(1000).describe('The most rooms on the server'),
  roomSize: z.int().min(1).max(1000).default(1000).describe('The most members of one room'),
};

export const accountSettings = {
  password: secret
    .optional()
    .describe(
      'The password of a bot or a player. Without it a bot makes one from its name, and a person is asked',
    ),
  maxAccounts: z.int().min(1).max(1_000_000).default(100_000).describe('The most accounts'),
  hashCost: z
    .int()
    .min(1)
    .max(MAX_HASH_COST)
    .default(10)
    .describe('Passwords are hashed by scrypt, N = 2^this'),
};

export type BotSettings = z.output<z.ZodObject<typeof botSettings>> &
  Pick<AccountSettings, 'password'>;
export type AccountSettings = z.output<z.ZodObject<typeof accountSettings>>;
