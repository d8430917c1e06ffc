import { Actor, StateMachine, type AnyStateMachine, type InspectionEvent } from 'xstate';

/** More transitions than this for one event are a cycle of `always` or `raise`. */
export const MAX_MICROSTEPS = 100_000;

/** Unless a machine has a limit of its own, XState follows such a cycle until the heap is full. */
export function limitMicrosteps({ options }: AnyStateMachine): void {
  if (options?.maxIterations === Infinity) options.maxIterations = MAX_MICROSTEPS;
}

/** An inspector for a root actor, which tells `onEvent` of each event that reaches a descendant. */
export function followChildren(
  onEvent: (child: string, event: string) => void,
): (inspection: InspectionEvent) => void {
  let count = 0;
  return (inspection) => {
    const { actorRef } = inspection;
    if (!(actorRef instanceof Actor)) return;
    const isRoot = actorRef.sessionId === inspection.rootId;
    if (inspection.type === '@xstate.event' && !isRoot) onEvent(actorRef.id, inspection.event.type);
    if (inspection.type !== '@xstate.actor') return;
    // XState numbers unnamed actors across the whole process, so no two runs would be the same.
    if (isRoot) Reflect.set(actorRef.system, '_bookId', () => `child:${++count}`);
    else if (actorRef.logic instanceof StateMachine) limitMicrosteps(actorRef.logic);
  };
}
