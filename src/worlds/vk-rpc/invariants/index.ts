import { callChecker } from './call-checker.js';
import type { CheckerFactory } from './checker.js';
import { shutdownChecker } from './shutdown-checker.js';
import { wireChecker } from './wire-checker.js';

export const invariants: CheckerFactory = (runInfo, violate, saw) => {
  const factories = [wireChecker, callChecker, shutdownChecker];
  const checkers = factories.map((make) => make(runInfo, violate, saw));
  // A tester breaks the rules on purpose, so only what it is answered counts.
  const testers = new Set(
    runInfo.members.flatMap(({ name, bot }) => (bot === 'tester' ? name : [])),
  );
  return {
    see(entry) {
      if (entry.type === 'event' || (testers.has(entry.host) && entry.type !== 'mishap')) return;
      if (entry.type === 'note' && entry.note.type === 'took' && testers.has(entry.note.peer))
        return;
      for (const checker of checkers) checker.see(entry);
    },
    end: (nowMs) => checkers.forEach((checker) => checker.end?.(nowMs)),
  };
};
