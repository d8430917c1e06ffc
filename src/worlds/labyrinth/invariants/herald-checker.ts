import { quoted } from '../../../actors/printable.js';
import type { Point } from '../../scene.js';
import type { Settings } from '../settings.js';
import { beside } from './chart.js';
import { Breach } from './vantage.js';
import { GEAR_NAMES } from './views.js';
import { ACTIONS, type Command, type Reply } from './wire.js';

const REMARKS = ['HELLO', 'FROM', 'MESSAGE', 'RENDERHINT'];

/** Holds what a herald shouts of itself against what it had been sent by then. */
export class HeraldChecker {
  private at: Point = { x: 0, y: 0 };
  private goal: number | null = null;
  private gold = 0;
  private hitPoints: number;
  private actionPoints = 0;
  private gear: readonly string[] = [];
  private failed = false;
  private heard: readonly string[] = [];
  private underfoot = '';
  private action: Command | undefined;
  /** One for each view that has had no shout yet. */
  private readonly accounts: string[] = [];

  constructor(
    readonly peer: string,
    private readonly settings: Settings,
  ) {
    this.hitPoints = settings.hitPoints;
  }

  sent(command: Command): void {
    if (ACTIONS.includes(command.word)) this.action = command;
    if (command.word !== 'SHOUT') return;
    const due = this.accounts.shift();
    if (command.argument === due) return;
    const detail = `shouted ${quoted(command.argument, 400)}, not ${quoted(due ?? '', 400)}`;
    throw new Breach('sound-client', this, detail);
  }

  told({ word, argument, line, body }: Reply): void {
    if (word === 'GOAL') this.goal = Number(argument);
    if (word === 'TREASUREMOD') this.gold += Number(argument);
    if (word === 'HITMOD') this.hitPoints += Number(argument);
    if (word === 'STARTTURN')
      this.actionPoints = Math.max(1, this.settings.actionPoints - this.gear.length);
    if (word === 'SUCCEED' || word === 'FAIL') this.failed = word === 'FAIL';
    if (word === 'SUCCEED') this.succeeded();
    if (word === 'LOOKREPLY') this.looked(body);
    if (REMARKS.includes(word)) {
      const start = [...[line, ...body].join('\n')].slice(0, 40).join('');
      this.heard = [...this.heard, start].slice(-3);
    }
  }

  private succeeded(): void {
    const { action } = this;
    const item = action?.word === 'PICKUP' && GEAR_NAMES[this.underfoot];
    if (item) this.gear = [...this.gear, item];
    if (action?.word === 'MOVE') this.at = beside(this.at, action.argument);
    this.actionPoints--;
  }

  private looked(rows: readonly string[]): void {
    const { at, goal, gold, hitPoints, actionPoints, gear, failed, heard } = this;
    const [position, centre] = [[at.x, at.y], rows.length >> 1];
    const account = { position, goal, gold, hitPoints, actionPoints, gear, failed, heard };
    this.accounts.push(JSON.stringify(account));
    this.underfoot = rows[centre]?.[centre] ?? '';
  }
}
