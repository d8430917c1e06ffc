import type { Bot, Listing } from '../bots/listing.js';
import { InputError } from './input-error.js';

const PULSE_MS = 50;

/** The kind of bot that a person plays. */
export const PERSON = 'person';

export function withPerson(listing: Listing): Listing {
  const { player, world } = listing;
  if (!player) throw new InputError(`the world ${world.name} cannot be played`);
  const person: Bot = {
    summary: 'You',
    start(host, seat) {
      // Virtual time moves only from event to event, and must go on while the person thinks.
      const pulse = (): unknown => host.clock.after(PULSE_MS, pulse);
      pulse();
      return player.start(host, seat);
    },
  };
  return { ...listing, bots: { ...listing.bots, [PERSON]: person } };
}
