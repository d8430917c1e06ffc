export const SOMETIMES = {
  busy: 'a caller finds a user busy',
  declined: 'a call is declined',
  crossed: 'two users call each other at once',
  standIn: 'a message stands for a lost ACK',
  resent: 'a message is sent again',
  copy: 'a copy of a message is acknowledged',
  abandoned: 'a user gives up on a partner',
  restart: 'a partner calls again in mid-chat',
  redial: 'a user calls a partner that has forgotten it',
  probe: 'a namesake of the partner calls',
  stranger: 'a stranger speaks',
  junk: 'a malformed datagram arrives',
};
