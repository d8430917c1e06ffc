import type { Cut, Entry, ManualFault } from '../../actors/journal.js';
import { MAX_SEVERITY, worsened } from '../../net/presets.js';
import type { MemoryEnvironment } from './memory-environment.js';
import type { Run } from './run.js';

/** What a person does to a run. `host` is empty for a fault of the whole network. */
export type Action =
  | { readonly type: 'partition' | 'heal'; readonly cut: Cut }
  | { readonly type: 'fault'; readonly fault: ManualFault; readonly host: string };

/** An action, after so many steps of a run. */
export type Intervention = Action & { readonly step: number };

/** The intervention that a journal's entry tells of, if it tells of one. */
export function interventionOf(entry: Entry): Intervention | undefined {
  if (entry.type === 'fault')
    return { type: 'fault', fault: entry.fault, host: entry.host, step: entry.step };
  if (!('cut' in entry) || entry.step === undefined) return undefined;
  return { type: entry.type, cut: entry.cut, step: entry.step };
}

/** Carries out what is done to a simulation by hand. Each is journalled, so that it replays. */
export class Interventions {
  readonly made: Intervention[] = [];
  /** The members that were crashed, and not started again. */
  readonly crashed = new Set<string>();
  /** How many times the network has been worsened. */
  severity = 0;

  constructor(
    private readonly run: Run,
    private readonly environment: MemoryEnvironment,
  ) {}

  /** Why this would have no effect, if it would have none. */
  objectionTo(action: Action): string | undefined {
    if (action.type !== 'fault') return undefined;
    const { fault, host } = action;
    if (fault === 'worsen')
      return this.severity < MAX_SEVERITY ? undefined : 'The network is as bad as it gets';
    if (fault === 'calm')
      return this.severity > 0 ? undefined : 'The network is as the scenario has it';
    if (fault === 'restart') return this.crashed.has(host) ? undefined : `${host} was not crashed`;
    if (!this.run.running.has(host)) return `${host} is not running`;
    if (fault === 'reset' && !this.environment.internet.host(host).hasConnections)
      return `${host} has no connection to reset`;
    return undefined;
  }

  apply(intervention: Intervention): void {
    const { run, environment } = this;
    this.made.push(intervention);
    if (intervention.type !== 'fault')
      return run.partition(intervention.type, intervention.cut, intervention.step);
    const { fault, host, step } = intervention;
    run.record({ t: environment.clock.now(), host, type: 'fault', fault, step });
    if (fault === 'crash') {
      this.crashed.add(host);
      run.kill(host, true);
    } else if (fault === 'restart') {
      this.crashed.delete(host);
      // As steps of their own, in which a user's promises can settle.
      environment.clock.after(0, () => this.crashed.has(host) || run.bringUp(host));
    } else if (fault === 'reset') {
      environment.clock.after(0, () => environment.internet.host(host).resetConnections());
    } else {
      const { net, worldModule } = run.plan;
      this.severity = fault === 'calm' ? 0 : Math.min(MAX_SEVERITY, this.severity + 1);
      const assumptions = worldModule.world.assumes ?? {};
      environment.internet.context.conditions = worsened(net, this.severity, assumptions);
    }
  }
}
