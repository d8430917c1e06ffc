import { callChecker } from './call-checker.js';
import type { CheckerFactory } from './checker.js';
import { memoryChecker } from './memory-checker.js';
import { secrecyChecker } from './secrecy-checker.js';
import { shutdownChecker } from './shutdown-checker.js';

export const invariants: CheckerFactory = (runInfo, violate, saw) => {
  const factories = [callChecker, shutdownChecker, memoryChecker, secrecyChecker];
  const checkers = factories.map((make) => make(runInfo, violate, saw));
  return {
    see(entry) {
      if (entry.type !== 'event') for (const checker of checkers) checker.see(entry);
    },
    end: (nowMs) => checkers.forEach((checker) => checker.end?.(nowMs)),
  };
};
