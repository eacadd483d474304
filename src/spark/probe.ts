// A process that spark/layout.py starts, so that the job finds a file's layout as one machine would.
// Its argument is the read options as JSON. Each line of its input has the name and the first bytes of a
// file, and it answers each with a line.
import { createInterface } from 'node:readline';
import { columnsOf, isJoined } from '../../workers/read/layout.js';
import { Job } from '../engine/job.js';
import { CcfError, inputError } from '../errors.js';
import { CHUNK_BYTES } from '../read/bytes/chunks.js';
import { Input } from '../read/bytes/inputs.js';
import { openFile } from '../read/formats/index.js';
import type { ReadOptions } from '../read/options.js';
import type { Context } from '../read/plan.js';

async function probe(job: Job, name: string, head: Buffer, options: ReadOptions): Promise<object> {
  const context: Context = { name, role: 'edges', path: [], options, text: options.ids === 'text' };
  const { layout, layers, body, declaredNodes, description, notices, text, headerNeedsIntegers } = await openFile(
    job,
    Input.of(name, head),
    context,
    false,
    CHUNK_BYTES,
  );
  if (layout?.parser !== 'delimited' || declaredNodes !== undefined || layers.length > 0) {
    throw inputError(
      name,
      `ccf spark reads only Parquet and delimited UTF-8, not this (${[...layers, description].join(', ')}). ccf components --edges can convert it.`,
    );
  }
  const { delimiter, ids, header = null, width = 0 } = layout;
  if (ids.some(isJoined)) throw inputError(name, 'ccf spark does not read ids of several parts. ccf components does.');
  const [source, target] = columnsOf(ids);
  return {
    layout: { delimiter: String.fromCharCode(delimiter), source, target, header },
    width,
    above: head
      .toString('utf8', 0, body)
      .replace(/^\ufeff/, '')
      .split(/[\r\n]+/),
    hasRows: /^\s*[^#%\s]/m.test(head.toString('utf8', body)),
    text: text === true,
    headerNeedsIntegers: headerNeedsIntegers === true,
    description,
    notices,
  };
}

async function answerAll(job: Job): Promise<void> {
  const options = JSON.parse(process.argv[2]) as ReadOptions;
  for await (const line of createInterface(process.stdin)) {
    const { name, head } = JSON.parse(line) as { name: string; head: string };
    const answer = await probe(job, name, Buffer.from(head, 'base64'), options).catch((error) => {
      if (error instanceof CcfError) return { error: error.message };
      throw error;
    });
    process.stdout.write(`${JSON.stringify(answer)}\n`);
  }
}

void Job.run({}, true, answerAll);
