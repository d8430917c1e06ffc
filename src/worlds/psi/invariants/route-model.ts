import { distance, equal, isAmong, isNear, left, plus, right, STEPS, type Vector } from './grid.js';
import { MAX_BUMPS, MOVE, SPARE_MOVES, TURN_LEFT } from './spec.js';

/** A way that the robot may be facing, and where its obstacles then are. */
export interface Guess {
  heading: Vector;
  obstacles: readonly Vector[];
}

/** One robot's route. It starts with a guess for each heading, and drops those that answers rule out. */
export class RouteModel {
  position: Vector | undefined;
  guesses: readonly Guess[] = STEPS.map((heading) => ({ heading, obstacles: [] }));
  bumps = 0;
  private movesLeft = SPARE_MOVES;

  /** Whether a robot that obeys, among obstacles that the spec allows, could have given these answers. */
  get isPossible(): boolean {
    return this.guesses.length > 0;
  }

  get breakdown(): string | undefined {
    if (this.bumps > MAX_BUMPS) return `was driven into an obstacle ${this.bumps} times`;
    return this.movesLeft < 0 ? 'was driven until it had no moves left' : undefined;
  }

  /** A first move, from a place unknown, may have cost a bump or a step away that is not counted. */
  get mayBeSpent(): boolean {
    return this.bumps >= MAX_BUMPS || this.movesLeft < 2;
  }

  answered(command: string, position: Vector): void {
    const before = this.position;
    this.position = position;
    if (!before) {
      this.movesLeft = distance(position) + SPARE_MOVES;
      return;
    }
    for (const guess of this.guesses) {
      if (!follow(guess, command, before, position))
        this.guesses = this.guesses.toSpliced(this.guesses.indexOf(guess), 1);
    }
    if (!this.isPossible || command !== MOVE) return;
    if (equal(before, position)) this.bumps++;
    else this.movesLeft--;
  }
}

/** Brings a guess up to date, and says whether it still holds. */
function follow(guess: Guess, command: string, from: Vector, to: Vector): boolean {
  const { heading, obstacles } = guess;
  if (command !== MOVE) {
    guess.heading = command === TURN_LEFT ? left(heading) : right(heading);
    return equal(from, to);
  }
  const ahead = plus(from, heading);
  if (isAmong(obstacles, ahead)) return equal(from, to);
  if (!equal(from, to)) return equal(ahead, to);
  guess.obstacles = obstacles.concat(ahead);
  return mayBeObstacle(ahead, obstacles);
}

/** The target is free, and so is each cell around an obstacle. */
export function mayBeObstacle(cell: Vector, obstacles: readonly Vector[]): boolean {
  return distance(cell) > 0 && !obstacles.some((obstacle) => isNear(obstacle, cell));
}
