import type { Mark } from '../../engines/marks.js';
import { remember } from '../../engines/recent.js';
import type { Point } from '../../scene.js';
import { textOf, type Message, type Movement } from '../codec.js';
import { LOST, learn } from '../rules/bearings.js';
import { parsePosition } from '../rules/index.js';

const MAX_ROUTE = 500;

/** One robot's trip, as its messages show it. */
export class Trip {
  bearings = LOST;
  readonly route: Point[] = [];
  commands = 0;
  status = 'logging in';
  /** The message with which the server ended it. */
  lastWord: Message | undefined;
  /** What the server held against the robot. */
  rule: string | undefined;
  private unanswered: Movement | undefined;

  constructor(
    readonly name: string,
    readonly mark: Mark = { text: '@', tone: 0 },
  ) {}

  follow(message: Message): void {
    switch (message.type) {
      case 'move':
      case 'turnLeft':
      case 'turnRight':
        this.unanswered = message.type;
        this.commands++;
        this.status = 'driving';
        return;
      case 'message':
        return this.answered(parsePosition(message.text));
      case 'recharging':
      case 'fullPower':
        this.status = message.type === 'recharging' ? 'recharging' : 'recharged';
        return;
      case 'logout':
      case 'loginFailed':
      case 'syntaxError':
      case 'logicError':
      case 'keyOutOfRange':
        this.status = message.type === 'logout' ? 'home' : `got ${textOf(message)}`;
        this.lastWord = message;
        return;
      default:
    }
  }

  close(): void {
    if (!this.lastWord) this.status = 'disconnected';
  }

  private answered(position: Point | undefined): void {
    if (!position || !this.unanswered) return;
    if (this.unanswered === 'move' || this.route.length === 0)
      remember(this.route, position, MAX_ROUTE);
    this.bearings = learn(this.bearings, this.unanswered, position);
    this.unanswered = undefined;
  }
}
