import type { Cell, Point } from '../../../../worlds/scene.js';

export const ANGLES = { up: 0, right: Math.PI / 2, down: Math.PI, left: -Math.PI / 2 };
/** In this long a unit covers two thirds of what is left of its way. */
const EASING_MS = 60;
/** Further than this many cells it has not moved, but been put there. */
const MAX_GLIDE = 12;
const CLOSE = 0.01;

export interface Pose extends Point {
  readonly angle: number | undefined;
}

export function poseOf({ x, y, heading }: Cell): Pose {
  return { x, y, angle: heading && ANGLES[heading] };
}

/** Where the named things are drawn, on their way to where the scene has them. */
export class Gliding {
  isMoving = false;
  private poses = new Map<string, Pose>();
  private before = new Map<string, Pose>();
  private share = 1;
  private lastMs = 0;

  /** Begins a drawing. What it does not ask for is forgotten. */
  begin(realMs: number, jumps: boolean): void {
    const passedMs = this.isMoving ? realMs - this.lastMs : 16;
    this.share = jumps ? 1 : 1 - Math.exp(-Math.max(0, passedMs) / EASING_MS);
    [this.before, this.poses, this.lastMs, this.isMoving] = [
      this.poses,
      new Map<string, Pose>(),
      realMs,
      false,
    ];
  }

  toward(name: string, goal: Pose): Pose {
    const { x, y, angle = goal.angle } = this.before.get(name) ?? goal;
    const distance = Math.hypot(goal.x - x, goal.y - y);
    const whole = (goal.angle ?? 0) - (angle ?? 0);
    const turn = Math.atan2(Math.sin(whole), Math.cos(whole));
    const isThere = distance > MAX_GLIDE || distance + Math.abs(turn) < CLOSE;
    const left = 1 - this.share;
    const pose = isThere
      ? goal
      : {
          x: goal.x - left * (goal.x - x),
          y: goal.y - left * (goal.y - y),
          angle: goal.angle === undefined ? undefined : goal.angle - left * turn,
        };
    this.isMoving ||= !isThere;
    this.poses.set(name, pose);
    return pose;
  }
}
