import type { Span } from '../../../worlds/scene.js';
import { toneName } from '../words.js';

type Attributes = Readonly<Record<string, string | number | undefined>>;
/** A string is always text, and never markup. */
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): SVGElementTagNameMap[Tag] {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(
  attributes: Attributes,
  onClick: () => void,
  ...children: readonly Child[]
): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  made.addEventListener('click', onClick);
  return made;
}

export function spanOf({ text, tone }: Span): HTMLElement {
  return element('span', { class: `toned ${toneName(tone)}` }, text);
}

export function card(
  name: string,
  heading: HTMLElement,
  ...children: readonly Child[]
): HTMLElement {
  return element('section', { class: `card ${name}` }, heading, ...children);
}

/** Returns a function that calls `draw` the first time, and whenever any of `inputs` has changed. */
export function whenChanged(): (inputs: readonly unknown[], draw: () => void) => void {
  let last: readonly unknown[] | undefined;
  return (inputs, draw) => {
    if (last?.length === inputs.length && last.every((input, n) => input === inputs[n])) return;
    last = inputs;
    draw();
  };
}

export const prefersStillness = (): boolean =>
  matchMedia('(prefers-reduced-motion: reduce)').matches;

function filled<E extends Element>(made: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) made.setAttribute(name, String(value));
  for (const child of children) if (child) made.append(child);
  return made;
}
