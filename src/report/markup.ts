// Markup in which every inserted value is text, unless it is markup itself.

export class Markup {
  constructor(readonly source: string) {}
}

type Value = Markup | string | number | Value[];

function sourceOf(value: Value): string {
  if (value instanceof Markup) return value.source;
  if (Array.isArray(value)) return value.map(sourceOf).join('');
  if (typeof value === 'number') return String(Math.round(100 * value) / 100);
  return value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const markup = (parts: TemplateStringsArray, ...values: Value[]): Markup =>
  new Markup(parts.reduce((source, part, i) => source + sourceOf(values[i - 1]) + part));
