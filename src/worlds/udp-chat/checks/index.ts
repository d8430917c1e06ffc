import { arranged } from '../../checking/arrange.js';
import { privateChecks } from './private.js';
import { publicChecks } from './public.js';

export const checks = arranged([...publicChecks, ...privateChecks], {
  neededBy: {
    'public/broadcast': ['public', 'junk', 'invite', 'private', 'list', 'connect/name-taken'],
    'invite/refused': ['invite/decentralised', 'private'],
    'private/relay': ['private', 'invite/decentralised'],
  },
  disruptive: ['junk'],
});
