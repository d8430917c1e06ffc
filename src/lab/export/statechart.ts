import type { AnyStateMachine, AnyStateNode } from 'xstate';
import type { WorldModule } from '../../bots/world-module.js';
import { children, descendants, transitionsOf, triggerOf } from '../statechart.js';
import { mermaidText } from './mermaid.js';

/** The statecharts of a world and its bots, as Markdown. */
export function statechartsOf({ world, machines = [], player }: WorldModule): string {
  const charts = [
    ...new Set([...(world.machines ?? []), ...machines, ...(player?.machines ?? [])]),
  ];
  return charts
    .map((machine) => `### ${machine.id}\n\n\`\`\`mermaid\n${toStatechart(machine)}\n\`\`\`\n`)
    .join('\n');
}

export function toStatechart({ root }: AnyStateMachine): string {
  const nodes = descendants(root);
  const arrows = nodes.flatMap(arrowsFrom);
  const anywhere = arrows.some((arrow) => arrow.includes(idOf(root)))
    ? [`state "any state" as ${idOf(root)}`]
    : [];
  return ['stateDiagram-v2', ...indent([...anywhere, ...inside(root), ...arrows])].join('\n');
}

/** The prefix keeps a state called `note` or `end` from being taken for a keyword. */
function idOf({ path }: AnyStateNode): string {
  return path.length === 0 ? 'any_' : `s_${path.join('_').replace(/\W/g, '_')}`;
}

function inside(node: AnyStateNode): string[] {
  const declarations = children(node).map(declare);
  if (node.type === 'parallel')
    return declarations.flatMap((lines, n) => (n > 0 && node.parent ? ['--', ...lines] : lines));
  const initial = node.type === 'compound' ? node.initial.target : [];
  return [...declarations.flat(), ...initial.map((first) => `[*] --> ${idOf(first)}`)];
}

function declare(node: AnyStateNode): string[] {
  const head = `state "${mermaidText(node.type === 'history' ? `${node.key}, where it left off` : node.key)}" as ${idOf(node)}`;
  if (children(node).length > 0) return [`${head} {`, ...indent(inside(node)), '}'];
  return node.type === 'final' ? [head, `${idOf(node)} --> [*]`] : [head];
}

/** One arrow for each target, with all the events that lead there. */
function arrowsFrom(node: AnyStateNode): string[] {
  const labels = new Map<AnyStateNode, Set<string>>();
  for (const transition of transitionsOf(node)) {
    for (const target of transition.target ?? [node])
      labels.set(
        target,
        (labels.get(target) ?? new Set<string>()).add(triggerOf(transition, mermaidText)),
      );
  }
  return [...labels].map(
    ([target, events]) => `${idOf(node)} --> ${idOf(target)}: ${[...events].join(', ')}`,
  );
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
