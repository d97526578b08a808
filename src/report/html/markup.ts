// The one way from text to HTML.
import { visibleLines } from '../text.js';

class Markup {
  constructor(readonly source: string) {}
}

export type { Markup };

/** `false` and `undefined` stand for nothing, so that a condition can be written in place. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'number') return content.toLocaleString('en-US');
  if (typeof content === 'string') return visibleLines(content).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
  return content ? content.map(render).join('') : '';
}

/** Escapes every value that is not itself made by this tag. The template's own indentation is left out. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(template.map((part, index) => part.replace(/\n\s*/g, '\n') + render(values[index])).join(''));
}
