import { Breach } from './breach.js';
import { Candidates } from './candidates.js';
import { claimsOfLook, claimsOfMove, type Claim, type Thing } from './claims.js';
import { MapModel } from './map.js';
import { isReport, wholeState, type Ok, type Reply, type State } from './replies.js';
import { ERRORS, isQuestion, type Order, type Refusal, type Request } from './requests.js';
import { afterOrder, courseOf, expectState, stepsTaken } from './robot.js';

const FAULTS: readonly Refusal[] = ['invalid', 'unsupported', 'arguments'];

/**
 * Judges a server from one client's end. Other clients shoot, move and lay mines unseen, and the
 * network takes its time. What remains is the robot's own state, and the terrain that never changes.
 */
export class DistantChecker {
  private readonly waiting: Request[] = [];
  /** By name, as last told. It is undefined for a robot that has been lost track of. */
  private readonly states = new Map<string, State | undefined>();
  private readonly maps = new Candidates(
    [0, 1].map((edgeDistance) => ({ edgeDistance, map: new MapModel() })),
  );
  private visibility = 0;

  asked(request: Request): void {
    this.waiting.push(request);
  }

  told(reply: Reply): void {
    // A hit changes nothing that is followed here, but for the shields, which may always fall.
    const mayAnswer = isQuestion(this.waiting[0]?.verb);
    if (isReport(reply) && (reply.data.robot !== undefined || !mayAnswer)) return;
    const request = this.waiting.shift();
    const { message = 'OK' } = reply.data;
    if (!request) {
      if (message === ERRORS.noSpace || message === ERRORS.invalid) return;
      throw new Breach('one-reply', `a client got "${message}" when no request was waiting`);
    }
    const { robot, verb, command, faults, doubts } = request;
    const fault = FAULTS.find((each) => ERRORS[each] === message);
    const isWrong =
      reply.result === 'OK' ? !command : fault && ![...faults, ...doubts].includes(fault);
    if (isWrong) throw new Breach('right-reply', `${robot}'s ${verb} got "${message}"`);
    if (reply.result !== 'OK' || !command) return;

    const key = robot.toLowerCase();
    if (command.verb === 'launch') this.visibility = reply.data.visibility ?? 0;
    else if (this.states.has(key)) this.obeyed(robot, this.states.get(key), command, reply);
    else throw new Breach('dead-do-nothing', `${robot}'s ${verb} was obeyed`);
    if (reply.state.status === 'DEAD' && !isReport(reply)) this.states.delete(key);
    else this.states.set(key, wholeState(reply.state));
  }

  private obeyed(name: string, before: State | undefined, order: Order, reply: Ok): void {
    const { data, state } = reply;
    const { position, shields = 0, status } = state;
    if (status === 'DEAD' && isReport(reply)) return;
    if (position && data.objects && isQuestion(order.verb)) {
      const { objects } = data;
      this.accept('true-view', `${name}'s look`, (edgeDistance) =>
        claimsOfLook(position, objects, { visibility: this.visibility, edgeDistance }),
      );
    }
    // A job ends unseen.
    if (before?.status !== 'NORMAL') return;
    const after = afterOrder(before, order, reply);
    const isSlain = status === 'DEAD' && data.message === 'Mine';
    if (isSlain) return;
    const truth = { ...after, shields: Math.min(after.shields, shields) };
    expectState(name, truth, order.verb === 'fire' ? { ...truth, ...state } : state, false);
    if (!('steps' in order) || status === 'DEAD') return;
    const move = { steps: order.steps, taken: stepsTaken(before, order, reply) };
    this.accept('movement', `${name}'s "${data.message}"`, () =>
      claimsOfMove(before.position, courseOf(before, order), move, data.message),
    );
  }

  private accept(
    invariant: string,
    source: string,
    claimsFor: (edgeDistance: number) => Claim[],
  ): void {
    const lasting = (thing: Thing): Thing =>
      thing === 'ROBOT' || thing === 'MINE' ? 'NOTHING' : thing;
    this.maps.follow(({ edgeDistance, map }) => {
      const claims = claimsFor(edgeDistance).map(({ cell, oneOf }) => ({
        cell,
        oneOf: oneOf.map(lasting),
      }));
      map.accept(claims, invariant, source);
    });
  }
}
