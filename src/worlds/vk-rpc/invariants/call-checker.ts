import { decodeEntry, decodeInvocation, fits } from '../codec/functions.js';
import { describeCall, describeOutcome, shortId } from '../codec/index.js';
import type { Success } from '../codec/rpc/index.js';
import type { CheckerFactory } from './checker.js';

const REAL_SLACK_MS = 2000;

/** Each call ends once, in time, with its own answer or an error; and no server runs it twice. */
export const callChecker: CheckerFactory = ({ real }, violate) => {
  const open = new Map<string, Map<bigint, { body: Buffer; dueMs: number }>>();
  /** For each server, in its present life. */
  const taken = new Map<string, Set<string>>();
  const written = new Set<string>();

  const isOwn = (body: Buffer, { tl2, body: result }: Success): boolean => {
    if (tl2) return result.equals(body.subarray(4));
    const call = decodeInvocation(body);
    if (typeof call === 'string' || !fits(call, result)) return false;
    const entry = decodeEntry(result);
    return !entry?.version || written.has(JSON.stringify([entry.key, entry.value]));
  };
  const requireDue = (host: string, queryId: bigint, dueMs: number, nowMs: number): void => {
    if (nowMs <= dueMs + (real ? REAL_SLACK_MS : 0)) return;
    violate('ends-once', `${host} ${shortId(queryId)} outlived its time-out`);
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
        const call = decodeInvocation(note.body);
        if (typeof call !== 'string' && call.name === 'set') {
          written.add(JSON.stringify([call.key, call.value]));
        }
      } else if (note.type === 'ended') {
        const { queryId, outcome } = note;
        const call = calls?.get(queryId);
        calls?.delete(queryId);
        if (!call) return violate('ends-once', `${host} ${shortId(queryId)} ended twice`);
        requireDue(host, queryId, call.dueMs, t);
        if (outcome.type === 'result' && !isOwn(call.body, outcome)) {
          const got = describeOutcome(outcome);
          violate('own-answer', `${host} asked ${describeCall(call.body)} and got ${got}`);
        }
      } else if (note.type === 'took') {
        const request = `${note.peer} ${note.queryId}`;
        if (taken.get(host)?.has(request)) {
          violate('runs-once', `${host} ran ${shortId(note.queryId)} of ${note.peer} twice`);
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
