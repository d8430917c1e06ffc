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

/** Returns a function that passes a value on only if it is not the last one. */
export function onChange<T>(update: (value: T) => void): (value: T) => void {
  let last: { value: T } | undefined;
  return (value) => {
    if (last?.value === value && last) return;
    last = { value };
    update(value);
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
