import type { Tagged } from '../../../../actors/journal.js';
import type { RunInfo } from '../../../checker.js';
import type { Reporter } from '../../../world.js';
import type { Interpreter, Protocol } from '../codec/index.js';
import { chatReporter } from './index.js';

/** Follows each connection at the server's end, or at the bots' when the server is a stranger. */
export function trafficReporter<S, M extends Tagged>(
  protocol: Protocol<S, M>,
  runInfo: RunInfo<S>,
): Reporter<M> {
  const atServer = runInfo.members.some(({ name }) => name === 'server');
  const links = new Map<string, { who: string; interpreter: Interpreter<M> }>();
  const reporter = chatReporter<M, Tagged>((entry, view) => {
    if (atServer && entry.host !== 'server') return;
    const end = (link: string, lost: boolean): void => {
      view.post(links.get(link)?.who ?? '', { type: 'gone', lost });
      links.delete(link);
    };
    if (entry.type === 'sent' || entry.type === 'heard') {
      const { who = '', interpreter } = links.get(entry.link) ?? {};
      const isRequest = (entry.type === 'heard') === atServer;
      const events = interpreter?.[isRequest ? 'asked' : 'answered'](entry.message) ?? [];
      for (const each of events) view.post(who, each);
    } else if (entry.type === 'open') {
      const who = atServer ? entry.peer : entry.host;
      links.set(entry.link, { who, interpreter: protocol.interpreter() });
    } else if (entry.type === 'close') {
      end(entry.link, entry.by === 'reset');
    } else if (entry.type === 'blame' && atServer) {
      const text = `${entry.peer} broke a rule: ${entry.rule}`;
      view.notables.routine('broken rules', { text, tone: 'warn', member: entry.peer }, 4);
    } else if (entry.type === 'stop' && atServer) {
      for (const link of links.keys()) end(link, true);
    }
  }, atServer);
  return { ...reporter, achieved: () => reporter.outcome()['delivered'] !== 0 };
}
