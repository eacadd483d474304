// Labels that we wrote as JSON Lines: {"node":…,"component":…} on each line.
import { heap } from '../engine/heap.js';
import { afterBreak, lineEnd } from './fields.js';
import type { Parser } from './lines.js';

/** The two ids of a line, or nothing if it is not a label. A number that a double may have rounded is none. */
function labelIn(line: string): string[] | undefined {
  try {
    const { node, component } = JSON.parse(line) as Record<string, unknown>;
    const ids = [node, component];
    return ids.every((id) => typeof id === 'string' || Number.isSafeInteger(id)) ? ids.map(String) : undefined;
  } catch {
    return undefined;
  }
}

export const parseJsonLines: Parser = (collector, _layout, { from, to }) => {
  const { bytes } = heap;
  for (let row = from; row < to && !collector.stopped; collector.parsed.lines++) {
    const rowEnd = lineEnd(bytes, row);
    const next = afterBreak(bytes, rowEnd);
    if (rowEnd > row) {
      const ids = labelIn(bytes.toString('utf8', row, rowEnd));
      if (!ids) collector.fault('the line is not a JSON object with a node and a component');
      for (const id of ids ?? []) collector.addId(row, row + bytes.write(id, row, rowEnd - row), true);
      if (collector.endRow()) collector.addEdge(collector.keys[0], collector.keys[1]);
    }
    row = next;
  }
};
