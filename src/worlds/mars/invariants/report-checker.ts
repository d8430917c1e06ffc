import type { Entry } from '../../../actors/journal.js';
import type { Violate } from '../../checker.js';

const ERROR = /^[35]\d\d /;

/** A satellite that has promised tells whoever runs it why it turns a robot down, or hangs up. */
export class ReportChecker {
  /** The robot that has just got an error, and has yet to be blamed. */
  private culprit: string | undefined;
  /** The robot that has just been blamed, or the line that has just been logged. */
  private said = '';

  constructor(private readonly violate: Violate) {}

  /** Takes the satellite's own entries. */
  see(entry: Entry): void {
    if (entry.type === 'blame') this.blamed(entry.peer, entry.rule);
    else if (entry.type === 'log') this.said = entry.text;
    if (entry.type !== 'read' && entry.type !== 'sent' && entry.type !== 'close') return;
    if (this.culprit !== undefined)
      this.violate('true-report', `${this.culprit} got an error, and was not blamed`);
    if (entry.type === 'close' && entry.by === 'self' && !this.said.includes(entry.peer))
      this.violate('true-report', `${entry.peer} was hung up on, and no reason was given`);
    const isError = entry.type === 'sent' && ERROR.test(entry.bytes.toString('latin1'));
    this.culprit = isError ? entry.peer : undefined;
    this.said = '';
  }

  private blamed(robot: string, rule: string): void {
    if (!rule) this.violate('true-report', `${robot} was blamed, and no rule was named`);
    if (robot === this.culprit) this.culprit = undefined;
    this.said = robot;
  }
}
