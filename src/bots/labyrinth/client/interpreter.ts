import { Subject } from 'rxjs';
import { IdleTimer, type Clock, type Timer } from '../../../actors/clock.js';
import { isAction, type Command, type Reply } from '../../../worlds/labyrinth/codec.js';
import { learn, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { RESPONSE_MS, type Cue } from './bot.js';
import { assess, type Reception } from './complaints.js';

/** Follows a bot's traffic. Most messages only add to what it knows, and need not wake its machine. */
export class Interpreter {
  readonly cue$ = new Subject<Cue>();
  reception: Reception = {};
  private isLooking = false;
  private readonly response: IdleTimer;
  private grace: Timer | undefined;

  constructor(
    public known: Knowledge,
    private readonly clock: Clock,
  ) {
    this.response = new IdleTimer(clock, RESPONSE_MS, () => this.cue('timeout'));
  }

  sent(command: Command): void {
    this.response.restart();
    this.isLooking = command.type === 'look';
    if (isAction(command)) this.known = learn(this.known, command);
  }

  heard(reply: Reply): void {
    this.receive(assess(this.reception, reply, this.known, this.isLooking));
    this.known = learn(this.known, reply);
    if (reply.type === 'lookReply') this.isLooking = false;
    switch (reply.type) {
      case 'startTurn':
      case 'endOfTurn':
      case 'lookReply':
      case 'win':
      case 'lose':
        this.cue(reply.type);
    }
  }

  stop(): void {
    this.response.cancel();
    this.grace?.cancel();
  }

  private receive(reception: Reception): void {
    const { complaint } = reception;
    if (complaint !== this.reception.complaint) {
      this.grace?.cancel();
      this.grace = complaint && this.clock.after(complaint.graceMs, () => this.cue('stuck'));
    }
    this.reception = reception;
  }

  private cue(type: Cue['type']): void {
    this.cue$.next({ type, known: this.known });
  }
}
