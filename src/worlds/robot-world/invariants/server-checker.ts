import type { Entry, Tagged } from '../../../actors/journal.js';
import type { RunInfo } from '../../checker.js';
import { Connections } from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings/index.js';
import { expectLayout } from './layout.js';
import type { Occasion } from './occasions.js';
import { SessionChecker } from './session-checker.js';
import { WorldChecker } from './world-checker.js';

/** How often every connection is searched for what is overdue. */
const ROUND_MS = 1000;

/** One life of the server, at its own end, where the order of all that happens is known. */
export class ServerChecker {
  private world: WorldChecker;
  private readonly sessions: Connections<SessionChecker>;
  private open = 0;
  private nextRoundMs = 0;

  constructor(
    private readonly runInfo: RunInfo<Settings>,
    saw: (what: Occasion) => void,
  ) {
    this.world = new WorldChecker(runInfo);
    this.sessions = new Connections((opening) => {
      const isSurplus = ++this.open > runInfo.settings.maxConnections;
      return new SessionChecker(opening, this.world, isSurplus, saw);
    });
  }

  get isBundled(): boolean {
    return this.world.standard.isBundled;
  }

  see(entry: Entry<Tagged, Note>): void {
    if (entry.t >= this.nextRoundMs) this.expectNothingOverdue(entry.t);
    if (entry.type === 'note') this.noted(entry.note, entry.t);
    else if (entry.type === 'blame' && entry.rule) this.world.blamed = entry.peer;
    else this.sessions.see(entry);
    if (entry.type === 'close') this.open--;
  }

  expectNothingOverdue(nowMs: number): void {
    this.nextRoundMs = nowMs + ROUND_MS;
    for (const session of this.sessions.open) session.expectNothingOverdue(nowMs);
    this.world.expectNothingOverdue(nowMs);
  }

  private noted(note: Note, nowMs: number): void {
    if (note.type !== 'layout') return this.world.noted(note.type, note.robot, nowMs);
    expectLayout(note.layout, this.runInfo.settings);
    this.world = new WorldChecker(this.runInfo, note.layout);
  }
}
