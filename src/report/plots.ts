// Line and bar plots as SVG. Series differ in marker as well as colour, so they survive a print in grey.
import { type Axis, horizontalAxis, INK, scaleOf, svg, verticalAxis, WIDTH } from './axes.js';
import { type Markup, markup } from './markup.js';

/** Okabe and Ito's palette, which people with any common colour blindness can tell apart. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000'];
const MARKERS = [
  'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  'm-3.5-3.5h7v7h-7z',
  'm0-4.5l4.5 8h-9z',
  'm0-5l5 5-5 5-5-5z',
  'm0 4.5l4.5-8h-9z',
  'm-4.5 0l8 4.5v-9z',
  'm4.5 0l-8 4.5v-9z',
];
/** Lines without markers differ in their dashes. */
const DASHES = ['none', '7 3', '2 2'];
const LEGEND_WIDTH = 378;
/** A legend has three columns, or two if a name is longer than this. */
const SHORT_NAME = 14;
const LEGEND_ROW = 19;
const LETTER_WIDTH = 6.2;
const BAR_ROW = 27;

export interface Figure {
  title: string;
  caption: string;
  plot: Markup;
}

export interface Point {
  x: number;
  y: number;
  hollow?: boolean;
}

export interface Series {
  name: string;
  points: Point[];
  /** A `line` has no markers, and a `guide` is a grey one. `dots` are markers with no line, and a `mark` is a ring. */
  style?: 'line' | 'guide' | 'dots' | 'mark';
}

function drawSeries({ points, style }: Series, index: number): Markup {
  const color = COLORS[index % COLORS.length];
  const path = points.map(({ x, y }, i) => markup`${i === 0 ? 'M' : 'L'}${x} ${y}`);
  if (style === 'guide') return markup`<path d="${path}" fill="none" stroke="#777" stroke-dasharray="5 4"/>`;
  if (style === 'line')
    return markup`<path d="${path}" fill="none" stroke="${color}" stroke-width="2" stroke-dasharray="${DASHES[index % DASHES.length]}"/>`;
  if (style === 'mark')
    return markup`${points.map(({ x, y }) => markup`<circle cx="${x}" cy="${y}" r="5.5" fill="none" stroke="${INK}" stroke-width="2"/>`)}`;
  const line = style === 'dots' ? '' : markup`<path d="${path}" fill="none" stroke="${color}" stroke-width="1.7"/>`;
  const markers = points.map(
    ({ x, y, hollow }) =>
      markup`<path d="M${x} ${y}${MARKERS[index % MARKERS.length]}" fill="${hollow ? '#fff' : color}" stroke="${color}"/>`,
  );
  return markup`${line}${markers}`;
}

function legendEntry({ name, style }: Series, index: number, top: number, columns: number): Markup {
  const x = 58 + (LEGEND_WIDTH / columns) * (index % columns);
  const y = top + LEGEND_ROW * Math.floor(index / columns);
  const points = (style === 'guide' || style === 'line' ? [x - 3, x + 15] : [x + 6]).map((at) => ({ x: at, y }));
  return markup`${drawSeries({ name, points, style }, index)}<text x="${x + 20}" y="${y + 4}">${name}</text>`;
}

export function linePlot(title: string, caption: string, x: Axis, y: Axis, series: Series[]): Figure {
  const box = { left: 60, right: WIDTH - 16, top: 12, bottom: 242 };
  const valuesOf = (axis: 'x' | 'y'): number[] => series.flatMap(({ points }) => points.map((point) => point[axis]));
  const across = scaleOf(x, valuesOf('x'), [box.left, box.right]);
  const up = scaleOf(y, valuesOf('y'), [box.bottom, box.top]);
  const drawn = series.map((line, i) =>
    drawSeries(
      { ...line, points: line.points.map((point) => ({ ...point, x: across.at(point.x), y: up.at(point.y) })) },
      i,
    ),
  );
  const columns = series.some(({ name }) => name.length > SHORT_NAME) ? 2 : 3;
  const legend = series[0]?.name ? series.map((line, i) => legendEntry(line, i, box.bottom + 60, columns)) : [];
  const height = box.bottom + 50 + LEGEND_ROW * Math.ceil(legend.length / columns);
  const content = markup`${verticalAxis(y, up, box)}${horizontalAxis(x, across, box)}${drawn}${legend}`;
  return { title, caption, plot: svg(title, height, content) };
}

export interface Bar {
  name: string;
  value: number;
  /** What stands at the bar's end. */
  text: string;
}

export function barPlot(title: string, caption: string, axis: Axis, bars: Bar[]): Figure {
  const box = {
    left: Math.max(104, 16 + LETTER_WIDTH * Math.max(...bars.map(({ name }) => name.length))),
    right: WIDTH - 70,
    top: 6,
    bottom: 12 + BAR_ROW * bars.length,
  };
  const scale = scaleOf(
    axis,
    bars.map(({ value }) => value),
    [box.left, box.right],
  );
  const drawn = bars.map(({ name, value, text }, i) => {
    const y = box.top + BAR_ROW * i + 4;
    return markup`<text x="${box.left - 8}" y="${y + 14}" text-anchor="end">${name}</text>
      <rect x="${box.left}" y="${y}" width="${scale.at(value) - box.left}" height="19" fill="${COLORS[0]}"/>
      <text x="${scale.at(value) + 6}" y="${y + 14}">${text}</text>`;
  });
  const content = markup`${drawn}<path d="M${box.left} ${box.top}V${box.bottom}" stroke="${INK}"/>${horizontalAxis(axis, scale, box)}`;
  return { title, caption, plot: svg(title, box.bottom + 48, content) };
}
