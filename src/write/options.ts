import type { RunOptions } from '../engine/options.js';
import type { Id } from '../graph/graph.js';

export const outputFormats = ['tsv', 'csv', 'jsonl', 'parquet'] as const;
export type OutputFormat = (typeof outputFormats)[number];

export interface ComponentFilter {
  /** Only the largest component; of several, that with the smallest id. */
  largest?: boolean;
  /** Only the components of at least this many nodes. */
  minSize?: number;
  /** Only the component that holds this id. */
  component?: Id;
  /** A row for each edge, and not for each node. */
  edges?: boolean;
}

/** Each option is the command line's flag of the same name. */
export interface WriteOptions extends RunOptions, ComponentFilter {
  /** By default, that of the path's extension. */
  outputFormat?: OutputFormat;
  /** `false` leaves ids in CSV as they are, even if a spreadsheet would run them. */
  escapeFormulas?: boolean;
}
