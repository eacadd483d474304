export const outputFormats = ['tsv', 'csv', 'jsonl', 'parquet'] as const;
export type OutputFormat = (typeof outputFormats)[number];

export interface FormatOptions {
  /** By default, that of the path's extension. */
  outputFormat?: OutputFormat;
  /** `false` leaves ids in CSV as they are, even if a spreadsheet would run them. */
  escapeFormulas?: boolean;
}
