// Adjacency lists: each line is a node and then its neighbours. A colon may follow the node.
import { COLON, SPACE } from '../assembly/constants.js';
import { bytesAt } from '../engine/index.js';
import { joinersOf } from './join.js';
import { Lines, type Parser } from './lines.js';

export const parseAdjacency: Parser = (collector, layout, input) => {
  const bytes = bytesAt(input.from, input.to);
  for (const blank of Buffer.from(layout.blanks ?? '')) {
    for (let at = 0; at < bytes.length; at++) if (bytes[at] === blank) bytes[at] = SPACE;
  }
  const [source, target] = joinersOf(layout.ids);
  // An id and its separator take two bytes or more.
  if (source && target)
    collector.batches.reserve(((Math.max(source.fixedBytes, target.fixedBytes) + 2) * (input.to - input.from)) / 2);
  const lines = new Lines(collector, layout, input);
  const { fields } = lines;
  while (lines.more()) {
    if (!lines.read() || fields.filled === 0) continue;
    if (!fields.quoted[0] && fields.ends[0] > fields.starts[0] && fields.bytes[fields.ends[0] - 1] === COLON)
      fields.ends[0]--;
    for (let column = 0; column < fields.filled; column++) lines.addId(column, column === 0 ? source : target);
    if (!collector.endRow()) continue;
    const { codes } = collector;
    if (fields.filled === 1) collector.addSingle(codes[0]);
    for (let column = 1; column < fields.filled; column++) collector.addPair(codes[0], codes[column]);
  }
};
