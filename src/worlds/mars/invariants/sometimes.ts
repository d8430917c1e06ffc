export const SOMETIMES = [
  'a photo is stored',
  'a damaged photo is turned down',
  'a photo is cut off',
  'a photo is stored after a restart',
  'a login fails',
  'a message breaks the syntax',
  'a CR LF is split between two reads',
  'one read earns several replies',
  'a long INFO is logged in parts',
  'the 45 seconds run out',
  'the satellite has no room',
] as const;

export type Saw = (what: (typeof SOMETIMES)[number]) => void;
