import type { Checker, RunInfo, Violate } from '../world.js';
import { judgeCalls } from './judges/calls.js';
import { judgeMemory } from './judges/memory.js';
import { judgeSecrecy } from './judges/secrecy.js';
import { judgeShutdown } from './judges/shutdown.js';
import type { Message } from './messages.js';
import type { Note } from './notes.js';
import type { Settings } from './settings.js';

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const judges = [judgeCalls, judgeShutdown, judgeMemory, judgeSecrecy].map((judge) =>
    judge(runInfo, violate),
  );
  return {
    see(entry) {
      if (entry.type !== 'event') for (const judge of judges) judge.see(entry);
    },
    end: (nowMs) => judges.forEach((judge) => judge.end?.(nowMs)),
  };
}
