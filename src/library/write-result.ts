// The library's way to write a result, as `-o` does.

import type { ComponentSummaries } from '../clusters/summary.js';
import type { ThresholdComponents } from '../clusters/thresholds.js';
import type { Components } from '../components/result.js';
import { CcfError, checkChoice, checkWholeNumber } from '../engine/errors.js';
import { tableOf } from '../graph/table.js';
import type { Links } from '../links/index.js';
import type { Path } from '../path/index.js';
import { ClosedPipe, openDestination } from '../write/destination.js';
import { encodingOf, noticesOn, writeTable } from '../write/index.js';
import type { WriteOptions } from '../write/options.js';
import { outputFormats } from '../write/options.js';

/** The file appears whole or not at all. Gives the number of its rows, and what the command line would remark. */
export async function writeResult(
  result: Components | readonly ThresholdComponents[] | ComponentSummaries | Path | Links,
  path: string,
  options: WriteOptions = {},
): Promise<{ rows: number; notices: string[] }> {
  if (typeof path !== 'string' || path === '') throw new CcfError('usage', 'writeResult takes a result and a path.');
  checkChoice('--output-format', options.outputFormat, outputFormats);
  if (options.minSize !== undefined) checkWholeNumber('--min-size', options.minSize, 0);
  const table = tableOf(result, options);
  const encoding = encodingOf(path, options);
  const destination = openDestination(path);
  try {
    const written = await writeTable(table, destination, encoding, options);
    destination.commit();
    return { rows: written.rows, notices: noticesOn(written, encoding, path) };
  } catch (error) {
    destination.discard();
    throw error instanceof ClosedPipe
      ? new CcfError('output', 'the reader of the pipe has gone.', { file: path })
      : error;
  }
}
