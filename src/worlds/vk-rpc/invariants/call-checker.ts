import type { CheckerFactory } from './checker.js';
import { ServiceModel } from './service.js';
import { hexOf } from './tl.js';

const REAL_SLACK_MS = 2000;

/** By the notes, each call ends once, in time, with its own answer or an error; and no server runs it twice. */
export const callChecker: CheckerFactory = ({ real, members }, violate) => {
  const open = new Map<string, Map<bigint, { body: Buffer; dueMs: number }>>();
  /** For each server, in its present life. */
  const taken = new Map<string, Set<string>>();
  const service = new ServiceModel();
  // A tester's writes are in no note.
  const knowsAll = members.every(({ bot }) => bot !== 'tester');

  const requireDue = (host: string, queryId: bigint, dueMs: number, nowMs: number): void => {
    if (nowMs <= dueMs + (real ? REAL_SLACK_MS : 0)) return;
    violate('ends-once', `${host} ${hexOf(queryId)} outlived its time-out`);
  };

  return {
    see(entry) {
      const { host, t } = entry;
      if (entry.type === 'start') {
        open.set(host, new Map());
        taken.set(host, new Set());
      } else if (entry.type === 'stop') open.delete(host);
      if (entry.type !== 'note') return;
      const { note } = entry;
      const calls = open.get(host);
      if (note.type === 'asked') {
        calls?.set(note.queryId, { body: note.body, dueMs: t + note.timeoutMs });
        service.asked(note.body);
      } else if (note.type === 'ended') {
        const { queryId, outcome } = note;
        const call = calls?.get(queryId);
        calls?.delete(queryId);
        if (!call) return violate('ends-once', `${host} ${hexOf(queryId)} ended twice`);
        requireDue(host, queryId, call.dueMs, t);
        if (
          outcome.type === 'result' &&
          !service.fits(call.body, outcome.body, { tl2: outcome.tl2, knowsAll })
        ) {
          violate(
            'own-answer',
            `${host} was given a result for ${hexOf(queryId)} that does not fit`,
          );
        }
      } else if (note.type === 'took') {
        const request = `${note.peer} ${note.queryId}`;
        if (taken.get(host)?.has(request)) {
          violate('runs-once', `${host} ran ${hexOf(note.queryId)} of ${note.peer} twice`);
        }
        taken.get(host)?.add(request);
      }
    },
    end(nowMs) {
      for (const [host, calls] of open) {
        for (const [queryId, { dueMs }] of calls) requireDue(host, queryId, dueMs, nowMs);
      }
    },
  };
};
