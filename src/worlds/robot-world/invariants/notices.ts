import { Breach, breachIn } from './breach.js';
import type { Ok, State } from './replies.js';
import { expectState } from './robot.js';
import type { Standard } from './standard.js';

interface OnLink {
  readonly link: string;
  readonly atMs: number;
}

export interface Hit extends OnLink {
  readonly name: string;
  readonly state: State;
}

export interface Notice extends OnLink {
  readonly report: Ok;
}

/** Pairs each hit with the state message that tells its victim. Either may be sent first. */
export class NoticeModel {
  private hits: readonly Hit[] = [];
  private early: readonly Notice[] = [];

  constructor(private readonly standard: Standard) {}

  copy(): NoticeModel {
    return Object.assign(new NoticeModel(this.standard), this);
  }

  owes(link: string): boolean {
    return this.hits.some((hit) => hit.link === link);
  }

  hit(hit: Hit): void {
    if (!this.standard.settings.notifyHits) return;
    const notice = this.early.find((each) => this.tells(each, hit));
    if (notice) this.early = this.early.filter((each) => each !== notice);
    else this.hits = [...this.hits, hit];
  }

  /** Returns the hit that it tells of. With `mayBeEarly`, that hit may still come to light. */
  told(notice: Notice, mayBeEarly: boolean): Hit | undefined {
    const hit = this.hits.find((each) => this.tells(notice, each));
    if (hit) this.hits = this.hits.filter((each) => each !== hit);
    else if (mayBeEarly) this.early = [...this.early, notice];
    else throw groundless(notice);
    return hit;
  }

  closed(link: string): void {
    this.hits = this.hits.filter((hit) => hit.link !== link);
  }

  expectNoneOverdue(nowMs: number): void {
    const isOverdue = ({ atMs }: OnLink): boolean => nowMs > atMs + this.standard.patienceMs;
    const [hit, notice] = [this.hits.find(isOverdue), this.early.find(isOverdue)];
    if (hit) throw new Breach('hit-is-told', `${hit.name} was not told of a hit`);
    if (notice) throw groundless(notice);
  }

  private tells({ link, report: { data, state } }: Notice, hit: Hit): boolean {
    return (
      link === hit.link &&
      (data.robot ?? hit.name).toLowerCase() === hit.name.toLowerCase() &&
      !breachIn(() => expectState(hit.name, hit.state, state, this.standard.isBundled))
    );
  }
}

function groundless({ report: { data, state } }: Notice): Breach {
  const told = `${state.status} with ${state.shields} shields`;
  const detail = `${data.robot ?? 'a robot'} was sent a state that no hit led to: ${told}`;
  return new Breach('hit-is-told', detail);
}
