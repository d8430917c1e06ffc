import type { RunInfo } from '../worlds/checker.js';
import { remember } from '../worlds/engines/recent.js';
import type { Conversation, Span } from '../worlds/scene.js';
import type { Reporter } from '../worlds/world.js';

const KEPT_LINES = 100;

/** For a world that has no reporter: it counts how the hosts finished, and shows what they print. */
export function plainReporter({ members }: RunInfo): Reporter {
  const outcome = { succeeded: 0, failed: 0 };
  const waiting: Span = { text: 'waiting', tone: 'dim' };
  const hosts = new Map(members.map(({ name }) => [name, { sent: 0, read: 0, state: waiting }]));
  const lines: Conversation['lines'][number][] = [];
  return {
    see(entry) {
      if (entry.type === 'finish') outcome[entry.verdict.ok ? 'succeeded' : 'failed']++;
      const host = hosts.get(entry.host);
      if (!host) return;
      if (entry.type === 'sent' || entry.type === 'read') host[entry.type] += entry.bytes.length;
      else if (entry.type === 'log')
        remember(lines, { from: entry.host, text: entry.text }, KEPT_LINES);
      else if (entry.type === 'start') host.state = { text: 'running' };
      else if (entry.type === 'stop' && entry.crashed)
        host.state = { text: 'crashed', tone: 'bad' };
      else if (entry.type === 'stop' && !host.state.tone)
        host.state = { text: 'stopped', tone: 'dim' };
      else if (entry.type === 'finish')
        host.state = { text: entry.verdict.text, tone: entry.verdict.ok ? 'good' : 'bad' };
    },
    outcome: () => outcome,
    summary: () => [],
    scene: () => [
      {
        kind: 'table',
        columns: ['host', 'bytes sent', 'bytes read', 'status'],
        rows: [...hosts].map(([name, { sent, read, state }]) => [name, sent, read, state]),
      },
      ...(lines.length > 0 ? [{ kind: 'conversation' as const, title: 'Output', lines }] : []),
    ],
  };
}
