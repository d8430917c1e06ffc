import { printable } from '../../actors/printable.js';

/** HTML that `html` has made, as opposed to text. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Every value that is put in stays text, in an element or in a quoted attribute. */
export function html(strings: TemplateStringsArray, ...values: readonly Content[]): Markup {
  // The templates' own indentation would be a third of a statechart.
  const parts = strings.map((part, n) => part.replace(/\s*\n\s*/g, ' ') + sourceOf(values[n]));
  return new Markup(parts.join(''));
}

export function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  if (typeof content === 'number') return String(Math.round(content * 100) / 100);
  return content ? escaped(content) : '';
}
