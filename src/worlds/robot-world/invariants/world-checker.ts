import type { RunInfo } from '../../checker.js';
import type { Settings } from '../settings/index.js';
import { Breach } from './breach.js';
import { Candidates } from './candidates.js';
import { written } from './grid.js';
import type { Layout } from './map.js';
import { WorldModel } from './model.js';
import type { Notice } from './notices.js';
import type { Reply } from './replies.js';
import type { Request } from './requests.js';
import type { RobotModel, Team } from './roster.js';
import { standardOf, type Standard } from './standard.js';

/**
 * Follows one life of a server, in the order of its messages.
 *
 * Bytes do not show the moment at which a job ends, where the step off a mine led, or how a server
 * counts the distance to an edge. So there is a model for each possibility, until a later message
 * rules it out. The bundled server's notes leave only one.
 */
export class WorldChecker {
  readonly standard: Standard;
  /** The requests, on all connections, that have had no reply yet. */
  waiting = 0;
  /** The client that the server has just told its operator of, with the rule that it broke. */
  blamed: string | undefined;
  private readonly models: Candidates<WorldModel>;

  constructor(runInfo: RunInfo<Settings>, layout?: Layout) {
    this.standard = standardOf(runInfo, layout !== undefined);
    const edgeDistances = layout ? [runInfo.settings.edgeDistance] : [0, 1];
    this.models = new Candidates(
      edgeDistances.map((distance) => new WorldModel(this.standard, distance, layout)),
    );
  }

  /** What each model has of a connection's robots. */
  teamsOf(link: string): (Team | undefined)[] {
    return this.models.all.map(({ roster }) => roster.teamOf(link));
  }

  owesNotice(link: string): boolean {
    const { all } = this.models;
    return all.length > 0 && all.every(({ notices }) => notices.owes(link));
  }

  answered(link: string, request: Request, reply: Reply, nowMs: number): void {
    const victim = reply.result === 'OK' ? reply.data.robot : undefined;
    this.endJobs(nowMs, victim === undefined ? [request.robot] : [request.robot, victim]);
    this.models.follow((model) => model.answered(link, request, reply, nowMs));
  }

  notified(notice: Notice): void {
    const { isBundled, settings } = this.standard;
    if (!isBundled && !settings.notifyHits) return;
    this.endJobs(notice.atMs, []);
    const mayBeEarly = !isBundled && this.waiting > 0;
    const isExplained = this.models.all.some(({ notices }) => notices.owes(notice.link));
    const mayBePurge = !isBundled && !mayBeEarly && !isExplained;
    this.models.follow((model) => {
      const purged = mayBePurge && model.roster.all.find((robot) => isObituary(notice, robot));
      if (purged) model.purge(purged, notice.atMs);
      model.notified(notice, mayBeEarly);
    });
  }

  closed(link: string, nowMs: number): void {
    this.endJobs(nowMs, []);
    this.models.follow((model) => model.closed(link, nowMs));
  }

  noted(type: 'finished' | 'purged', name: string, nowMs: number): void {
    if (!this.standard.isBundled) return;
    this.models.follow((model) => {
      const robot = model.roster.find(name);
      if (!robot) throw new Breach('dead-do-nothing', `${name} ${type} after it left`);
      if (type === 'purged') return model.purge(robot, nowMs);
      if (Math.abs(nowMs - (robot.dueMs ?? Infinity)) > this.standard.slackMs) {
        throw new Breach('job-time', `${name} was done at ${nowMs} ms, not ${robot.dueMs}`);
      }
      model.finish(robot, model.endingsOf(robot)[0], nowMs);
    });
  }

  expectNothingOverdue(nowMs: number): void {
    this.endJobs(nowMs, []);
    this.models.follow(({ notices }) => notices.expectNoneOverdue(nowMs));
  }

  /** A repair or a reload matters only once its robot is named. A mine may matter to anybody. */
  private endJobs(nowMs: number, names: readonly string[]): void {
    const { isBundled, slackMs } = this.standard;
    const isLate = ({ dueMs = Infinity }: RobotModel): boolean => nowMs > dueMs + slackMs;
    const named = ({ roster }: WorldModel): RobotModel[] =>
      names.map((name) => roster.find(name)).filter((robot) => robot !== undefined);
    if (isBundled) {
      for (const model of this.models.all) {
        const late = named(model).find(isLate);
        if (late) throw new Breach('job-time', `${late.name} is still ${late.state.status}`);
      }
      return;
    }
    const ending = (model: WorldModel): RobotModel[] => {
      const miners = model.roster.all.filter(({ state }) => state.status === 'SETMINE');
      const robots = [...new Set([...named(model), ...miners])];
      return robots.filter(({ dueMs = Infinity }) => nowMs >= dueMs - slackMs);
    };
    const successorsOf = (model: WorldModel): WorldModel[] =>
      ending(model).flatMap((robot) =>
        model.endingsOf(robot).map((stepOff) => {
          const next = model.copy();
          next.finish(robot, stepOff, robot.dueMs ?? nowMs);
          return next;
        }),
      );
    this.models.branch(successorsOf, (model) => !ending(model).some(isLate));
  }
}

/** An operator may purge a robot at any time, and only this message shows it. */
function isObituary({ link, report: { state } }: Notice, robot: RobotModel): boolean {
  const { position = robot.state.position, status } = state;
  return (
    status === 'DEAD' && link === robot.link && written(position) === written(robot.state.position)
  );
}
