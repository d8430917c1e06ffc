type Direction = 'NORTH' | 'EAST' | 'SOUTH' | 'WEST';

/** What a strategy is shown after each look, unless its robot is busy. North is +y. */
export type RobotWorldObservation = {
  position: [x: number, y: number];
  direction: Direction;
  shields: number;
  shots: number;
  /** How many steps a shot flies. */
  range: number;
  /** What lies in the four lines. An edge next to the robot is at distance 0. */
  objects: {
    direction: Direction;
    type: 'OBSTACLE' | 'PIT' | 'MINE' | 'ROBOT' | 'EDGE';
    distance: number;
  }[];
  /** The message that answered its last action, such as `Hit`, or null at first. */
  last: string | null;
};

/** `launch SHIELDS SHOTS` chooses the robot's shields and gun, and only answers the first observation. */
export type RobotWorldMove =
  | `${'forward' | 'back'} ${number}`
  | `turn ${'left' | 'right'}`
  | 'fire'
  | 'reload'
  | 'repair'
  | 'mine'
  | 'wait'
  | `launch ${number} ${number}`;
