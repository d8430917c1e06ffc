export const SOMETIMES = [
  'a robot gets home',
  'a robot bumps before its heading is known',
  'a robot meets an obstacle on an axis',
  'a robot reports a place where it cannot be',
  'a robot recharges, and goes on',
  'a robot answers before it is asked',
  'a terminator is split between two reads',
  'a message is refused before its end',
  'a silent robot is dropped',
  'a robot is dropped while it recharges',
  'a trip runs into the tripLimit',
  'a robot gives up on a silent server',
] as const;

export type Saw = (what: (typeof SOMETIMES)[number]) => void;
