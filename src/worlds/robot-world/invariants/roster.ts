import { Breach } from './breach.js';
import type { Reply, State } from './replies.js';
import { ERRORS, isQuestion, type Refusal, type Request } from './requests.js';
import type { Standard } from './standard.js';

/** The limits of the bundled server: robots in all, and on one connection. */
const MAX_ROBOTS = 20_000;
const MAX_ROBOTS_EACH = 1000;

const INVARIANT_OF: Partial<Record<Refusal, string>> = {
  noRobot: 'dead-do-nothing',
  noSpace: 'one-to-a-cell',
  busy: 'busy',
};

export interface RobotModel {
  readonly name: string;
  /** The connection that launched it. */
  readonly link: string;
  readonly most: Pick<State, 'shields' | 'shots'>;
  readonly state: State;
  /** When its job ends, while it has one. */
  readonly dueMs: number | undefined;
  /** Since its launch it has neither acted nor been hit. */
  readonly isFresh: boolean;
}

/** The robots of a connection that has had any. */
export interface Team {
  readonly size: number;
  /** When it last gave a command while it had a robot, or lost its last one. */
  readonly activeMs: number;
}

/** Which robots live, whose they are, and so which requests must be refused. */
export class RosterModel {
  private robots = new Map<string, RobotModel>();
  private teams = new Map<string, Team>();
  /** The robots that were alone once another had gone. */
  private survivors = new Set<string>();

  constructor(private readonly standard: Standard) {}

  copy(): RosterModel {
    const maps = {
      robots: new Map(this.robots),
      teams: new Map(this.teams),
      survivors: new Set(this.survivors),
    };
    return Object.assign(new RosterModel(this.standard), maps);
  }

  get all(): RobotModel[] {
    return [...this.robots.values()];
  }

  find(name: string): RobotModel | undefined {
    return this.robots.get(name.toLowerCase());
  }

  teamOf(link: string): Team | undefined {
    return this.teams.get(link);
  }

  hasBeenLast(name: string): boolean {
    return this.survivors.has(name.toLowerCase());
  }

  /** Adds a robot or brings it up to date. One that is dead is taken out. */
  put(robot: RobotModel, nowMs: number): void {
    const [key, team] = [robot.name.toLowerCase(), this.teams.get(robot.link)];
    const before = this.robots.size;
    if (robot.state.status === 'DEAD') this.remove(key);
    else this.robots.set(key, robot);
    const size = (team?.size ?? 0) + this.robots.size - before;
    this.teams.set(robot.link, { size, activeMs: team?.size && size ? team.activeMs : nowMs });
  }

  commanded(link: string, nowMs: number): void {
    const size = this.teams.get(link)?.size;
    if (size) this.teams.set(link, { size, activeMs: nowMs });
  }

  closed(link: string): void {
    this.teams.delete(link);
  }

  isAtLimit(link: string): boolean {
    return this.robots.size >= MAX_ROBOTS || (this.teams.get(link)?.size ?? 0) >= MAX_ROBOTS_EACH;
  }

  /** A request is refused if there is a reason, in the words for it, and not otherwise. */
  expectResult(link: string, request: Request, reply: Reply): void {
    const reasons = [...request.faults, ...this.reasonsAgainst(link, request)];
    const [first] = reasons;
    const got = reply.result === 'OK' ? 'OK' : reply.data.message;
    const due = first ? ERRORS[first] : 'OK';
    if (got === due || (reply.result === 'ERROR' && this.excuses(request, reasons, got))) return;
    const detail = `${request.robot || 'a client'}'s ${request.verb} got "${got}", not "${due}"`;
    throw new Breach((first && INVARIANT_OF[first]) ?? 'right-reply', detail);
  }

  private remove(key: string): void {
    this.robots.delete(key);
    this.survivors.delete(key);
    if (this.robots.size === 1) for (const last of this.robots.keys()) this.survivors.add(last);
  }

  private reasonsAgainst(link: string, { robot: name, verb }: Request): Refusal[] {
    const { isBundled, settings } = this.standard;
    const robot = this.find(name);
    if (verb === 'launch') {
      const mayRefit = settings.refit && robot?.link === link && robot.isFresh;
      if (robot) return mayRefit ? [] : ['nameTaken'];
      return isBundled && this.isAtLimit(link) ? ['noSpace'] : [];
    }
    if (robot?.link !== link) return ['noRobot'];
    if (robot.state.status !== 'NORMAL' && !isQuestion(verb)) return ['busy'];
    const mayLay = robot.most.shots === 0 || settings.anyoneMines || !isBundled;
    return verb === 'mine' && !mayLay ? ['noMines'] : [];
  }

  private excuses(request: Request, reasons: readonly Refusal[], message: string): boolean {
    const { isBundled } = this.standard;
    // Whether the world is full is for the map to say.
    const saysFull = request.verb === 'launch' && message === ERRORS.noSpace;
    if (isBundled) return saysFull && reasons.length === 0;
    // The spec puts the reasons in no order, and has no words for a robot that is unable.
    const robot = this.find(request.robot);
    return (
      saysFull ||
      [...reasons, ...request.doubts].some((reason) => ERRORS[reason] === message) ||
      reasons.includes('busy') ||
      // The spec has no refit.
      (request.verb === 'launch' && robot !== undefined && message === ERRORS.nameTaken) ||
      (request.verb === 'fire' && robot?.state.shots === 0) ||
      (request.verb === 'mine' && robot !== undefined && robot.most.shots > 0)
    );
  }
}
