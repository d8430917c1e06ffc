// The thread that owns entrants' processes. See lockstep.ts.
import { workerData } from 'node:worker_threads';
import { EntrantProcess } from './entrant-process.js';
import type { Answer, BridgeEnds, Question } from './lockstep.js';

function serve({ port, answered }: BridgeEnds): void {
  const processes = new Map<number, EntrantProcess>();
  port.on('message', ({ number, id, command, line, timeoutMs }: Question) => {
    const reply = (answer: Answer): void => {
      port.postMessage({ ...answer, number });
      Atomics.store(answered, 0, 1);
      Atomics.notify(answered, 0);
    };
    if (line === undefined) {
      processes.get(id)?.kill();
      processes.delete(id);
      return reply({});
    }
    const child = processes.get(id) ?? new EntrantProcess(command);
    processes.set(id, child);
    child.ask(line, timeoutMs, reply);
  });
}

Reflect.apply(serve, undefined, [workerData]);
