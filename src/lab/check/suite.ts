import { Observable } from 'rxjs';
import { formatAddress } from '../../actors/network.js';
import type { Check } from '../../worlds/checking/check.js';
import type { World } from '../../worlds/world.js';
import { InputError, unknown } from '../input-error.js';
import { CheckRun, type CheckResult, type Target } from './check-run.js';
import { CHECK_TIMEOUT_MS } from './dialogue.js';

/** Checks that run at once, and the gap between starts that spares a short accept queue. */
const LANES = 24;
const STAGGER_MS = 10;
/** After this long, no more checks are started against a server that takes them one at a time. */
const SERIAL_BUDGET_MS = 20_000;

/** The world's checks, or those that `only` names by id or by group. */
export async function checksOf(
  world: World,
  only: readonly string[] = [],
): Promise<readonly Check[]> {
  const checks = (await world.checks?.()) ?? [];
  if (checks.length === 0) throw new InputError(`the world ${world.name} has no checks`);
  const matches = (name: string, { id }: Check): boolean =>
    id === name || id.startsWith(`${name}/`);
  const stray = only.find((name) => !checks.some((check) => matches(name, check)));
  if (stray !== undefined) {
    const names = checks.flatMap(({ id }) => [id, id.replace(/\/.*/, '')]);
    throw new InputError(unknown('check', stray, [...new Set(names)]));
  }
  return checks.filter((check) => only.length === 0 || only.some((name) => matches(name, check)));
}

/** Runs checks, the gates first and the rest side by side. Fails if the server is not there. */
export function runSuite(target: Target, checks: readonly Check[]): Observable<CheckResult> {
  const { clock } = target.environment;
  const isLong = ({ timeoutMs = 0 }: Check): boolean => timeoutMs > CHECK_TIMEOUT_MS;
  const rank = (check: Check): number =>
    check.gate ? Number(check.gate === 'parallel') : isLong(check) ? 2 : 3;
  return new Observable((subscriber) => {
    const startMs = clock.now();
    const waiting = [...checks].sort((a, b) => rank(a) - rank(b));
    const running = new Set<Check>();
    let serial = false;
    let reached = false;
    let staggering = false;

    const skipRest = (reason: string): void => {
      for (const { id, rule } of waiting.splice(0))
        subscriber.next({ id, rule, status: 'skipped', ms: 0, reason });
    };
    const mayStart = (check: Check): boolean =>
      running.size === 0 ||
      (!serial &&
        !check.gate &&
        running.size < LANES &&
        ![...running].some((other) => other.gate ?? (other.alone && check.alone)));
    const finished = (check: Check, checkRun: CheckRun, result: CheckResult): void => {
      running.delete(check);
      if (!reached && checkRun.refusal) return subscriber.error(new InputError(checkRun.refusal));
      // Over UDP nothing refuses: an absent server shows only by its silence.
      const isUnheard = result.status === 'failed' && !checkRun.heardAnything;
      if (check.gate === 'answers' && isUnheard && target.plan.transport === 'udp') {
        return subscriber.error(
          new InputError(`nothing answers at ${formatAddress(target.server)}`),
        );
      }
      reached = true;
      subscriber.next(result);
      if (result.status === 'failed' && check.gate === 'answers')
        skipRest(`the server failed ${check.id}`);
      if (result.status === 'failed' && check.gate === 'parallel') {
        serial = true;
        waiting.sort((a, b) => Number(isLong(a)) - Number(isLong(b)));
      }
      if (serial && clock.now() - startMs > SERIAL_BUDGET_MS) {
        skipRest('the server takes one client at a time, so there was no time for it; try --only');
      }
      next();
    };
    const next = (): void => {
      if (waiting.length + running.size === 0) return subscriber.complete();
      const check = staggering || subscriber.closed ? undefined : waiting.find(mayStart);
      if (!check) return;
      waiting.splice(waiting.indexOf(check), 1);
      running.add(check);
      const checkRun: CheckRun = new CheckRun(target, check, serial, (result) =>
        finished(check, checkRun, result),
      );
      checkRun.begin();
      staggering = true;
      clock.after(STAGGER_MS, () => {
        staggering = false;
        next();
      });
    };
    next();
  });
}
