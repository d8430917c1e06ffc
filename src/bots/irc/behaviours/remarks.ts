export const NICKS =
  `ada alan anita barbara bjarne brian carol dennis donald doug edsger evi frances
  grace guido hedy ivan jean joan john jon karen ken kristen larry leslie linus lynn margaret mary
  maurice niklaus ole paul peter radia rob robin sally sophie steve tim tony van vint wendy whit yuki`.split(
    /\s+/,
  );

/** So few that shifters on the two sides of a split are likely to choose the same. */
export const SHARED_NICKS = ['ghost', 'shadow', 'echo'];

const SUBJECTS = [
  'the build',
  'my modem',
  'the hub',
  'our uplink',
  'the coffee',
  'that patch',
  'the backup',
  'the printer',
  'my compiler',
  'the cat',
];
const STATES = [
  'is slow today',
  'works again',
  'smells of smoke',
  'needs a reboot',
  'has been up for a year',
  'is stuck',
  'looks fine from here',
  'makes a funny noise',
];

export const ACTIONS = [
  'waves',
  'makes tea',
  'reads the RFC again',
  'counts the hops',
  'kicks the modem',
];

export const REMARKS = SUBJECTS.flatMap((subject) => STATES.map((state) => `${subject} ${state}`));
