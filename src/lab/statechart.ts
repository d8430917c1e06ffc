import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';

// Reading a machine's definition, for its diagram and its coverage.

export function children(node: AnyStateNode): AnyStateNode[] {
  return Object.values<AnyStateNode>(node.states);
}

export function descendants(node: AnyStateNode): AnyStateNode[] {
  return [node, ...children(node).flatMap(descendants)];
}

export function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

/** XState's own events as people say them: `after 500`, `done`. */
export function eventName(type: string): string {
  return type
    .replace(/^xstate\.after\.([^.]+)\..*/, 'after $1')
    .replace(/^xstate\.(done|error|init)\b.*/, '$1');
}

/** A transition's event and guard, such as `ack [thirdRepeat]`. */
export function triggerOf(
  { eventType, guard }: AnyTransitionDefinition,
  escape = (text: string): string => text,
): string {
  const event = eventName(String(eventType)).replace('*', 'any other');
  const name: unknown = typeof guard === 'object' && 'type' in guard ? guard.type : guard;
  const condition = name === undefined ? '' : `[${typeof name === 'string' ? escape(name) : '…'}]`;
  return [escape(event), condition].filter(Boolean).join(' ') || 'at once';
}
