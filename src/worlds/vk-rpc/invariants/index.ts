import type { Checker, RunInfo, Violate } from '../../checker.js';
import type { Message } from '../codec/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { callChecker } from './call-checker.js';
import { memoryChecker } from './memory-checker.js';
import { secrecyChecker } from './secrecy-checker.js';
import { shutdownChecker } from './shutdown-checker.js';

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const checkers = [callChecker, shutdownChecker, memoryChecker, secrecyChecker].map((start) =>
    start(runInfo, violate),
  );
  return {
    see(entry) {
      if (entry.type !== 'event') for (const checker of checkers) checker.see(entry);
    },
    end: (nowMs) => checkers.forEach((checker) => checker.end?.(nowMs)),
  };
}
