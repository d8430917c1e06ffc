import type { Behaviour } from './bot.js';
import { fuzzer } from './fuzzer.js';
import { chatter, dodger, heckler, prober, sharer, shifter } from './members.js';
import { moderator } from './moderator.js';
import { operator } from './operator.js';
import { SHARED_NICKS } from './remarks.js';

export const BEHAVIOURS: readonly Behaviour[] = [
  { machine: chatter, summary: 'Makes small talk in a channel, and now and then in private' },
  {
    machine: moderator,
    summary: 'Where it is a channel operator, sets the topic, kicks who shouts, and then bans',
    everywhere: true,
  },
  { machine: heckler, summary: 'Shouts, and comes back when it is kicked' },
  {
    machine: shifter,
    summary: 'Keeps changing among three nicknames, which collide when a split heals',
    nicks: SHARED_NICKS,
  },
  {
    machine: dodger,
    summary: 'Shouts, and changes its nickname before the KICK can land',
    nicks: SHARED_NICKS,
  },
  {
    machine: prober,
    summary: 'Sends every CTCP query to somebody in its channel, or with nobody there to itself',
  },
  { machine: sharer, summary: 'Offers somebody a DCC chat, and after it a file' },
  {
    machine: operator,
    summary: 'Becomes an IRC operator, and cuts links with SQUIT; needs the setting operators',
  },
  {
    machine: fuzzer,
    summary: 'Sends any command at all, right or wrong, and now and then a flood',
  },
];
