// One HTML page that needs nothing else: no script, font or request.
import { formatCount } from '../engine/index.js';
import { Markup, markup } from './markup.js';
import type { Figure } from './plots.js';

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 64rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; }
h1 { font-size: 1.6rem; margin: 0; }
h2 { font-size: 1.05rem; margin: 0 0 .4rem; }
p { margin: .3rem 0; color: #555; overflow-wrap: anywhere; }
dl { display: flex; flex-wrap: wrap; gap: .8rem 2.4rem; margin: 1.4rem 0 2rem; }
dt { color: #555; font-size: .85rem; }
dd { margin: 0; font-size: 1.3rem; font-weight: 600; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); gap: 2rem 3rem; }
figure { margin: 0; break-inside: avoid; }
figcaption { margin-top: .4rem; color: #555; font-size: .87rem; }
svg { display: block; width: 100%; max-width: 34rem; }
a { color: #0072b2; white-space: nowrap; }
section { margin-top: 2.2rem; }
.scroll { overflow-x: auto; margin-bottom: .6rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: .25rem 0 .25rem 1.6rem; text-align: right; border-bottom: 1px solid #e4e4e4; }
.text th, .text td { text-align: left; font-size: .87rem; padding-left: .8rem; }
.text th:first-child, .text td:first-child { padding-left: 0; }
th { border-bottom-color: #222; }
th:first-child, td:first-child { padding-left: 0; text-align: left; }
@media (max-width: 30rem) { table { font-size: .82rem; } th, td { padding-left: .7rem; } }
@media print { a { display: none; } }
`);

/** What does not apply to a page is left out. */
type Optional<T> = (T | false | undefined)[];

export interface Section {
  title: string;
  intro?: Optional<string>;
  /** The first is the header. */
  rows: string[][];
  isText?: boolean;
  notes?: Optional<string>;
}

interface ReportPage {
  title: string;
  /** Paragraphs below the title. */
  intro: Optional<string>;
  /** A number is a count. */
  facts: Record<string, string | number | undefined>;
  figures: Optional<Figure>;
  tables: Optional<Section>;
}

const each = <T>(items: Optional<T>, render: (item: T) => Markup): Markup[] =>
  items.flatMap((item) => (item ? render(item) : []));

const factOf = ([name, value]: [string, ReportPage['facts'][string]]): Markup | string =>
  value === undefined
    ? ''
    : markup`<div><dt>${name}</dt><dd>${typeof value === 'number' ? formatCount(value) : value}</dd></div>`;

const paragraphs = (texts: Optional<string>): Markup[] => each(texts, (text) => markup`<p>${text}</p>`);

function figureOf({ title, caption, plot }: Figure): Markup {
  const file = `${title.toLowerCase().replace(/\W+/g, '-')}.svg`;
  const data = `data:image/svg+xml;base64,${Buffer.from(plot.source).toString('base64')}`;
  return markup`<figure><h2>${title}</h2>${plot}<figcaption>${caption} <a download="${file}" href="${data}">Save as SVG</a></figcaption></figure>`;
}

function sectionOf({ title, intro = [], rows: [header, ...rows], isText, notes = [] }: Section): Markup {
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  const head = header.map((cell) => markup`<th>${cell}</th>`);
  return markup`<section><h2>${title}</h2>${paragraphs(intro)}<div class="scroll${isText ? ' text' : ''}"><table><tr>${head}</tr>\n${body}</table></div>${paragraphs(notes)}</section>`;
}

export const renderPage = ({ title, intro, facts, figures, tables }: ReportPage): string =>
  markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${paragraphs(intro)}
<dl>${Object.entries(facts).map(factOf)}</dl>
<div class="figures">${each(figures, figureOf)}</div>
${each(tables, sectionOf)}
</html>
`.source;
