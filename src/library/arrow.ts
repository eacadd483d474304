// Tables of apache-arrow, into and out of the library. They travel as Arrow streams, so that they are read like files.
import type { Table } from 'apache-arrow';
import { bufferOf, rangesOfAtMost, totalLength } from '../engine/index.js';
import { heldTables } from '../read/bytes/inputs.js';
import { planWriting, type WritePlan } from '../write/index.js';
import { stage, type Writable } from '../write/stage.js';

/** The options `O`, of which those that name a file to read may be tables too. */
export type WithTables<O> = {
  [K in keyof O]: K extends 'nodes'
    ? O[K] | Table | readonly (string | Table)[]
    : K extends FileOption
      ? O[K] | Table
      : O[K];
};

const FILE_OPTIONS = ['nodes', 'labels', 'truth', 'never', 'known', 'previous'] as const;
type FileOption = (typeof FILE_OPTIONS)[number];

/** A reader that looks at the start of a part copies all of it. */
const PART_BYTES = 2 ** 20;

const isTable = (given: unknown): given is Table => Array.isArray(Object(given).batches) && 'schema' in Object(given);

/** Views of the table's own buffers, with headers between them. */
async function partsOf(table: Table): Promise<Buffer[]> {
  const { RecordBatchStreamWriter } = await import('apache-arrow');
  const parts: Buffer[] = [];
  for await (const bytes of RecordBatchStreamWriter.writeAll(table))
    for (const { from, to } of rangesOfAtMost(bytes.length, PART_BYTES)) parts.push(bufferOf(bytes.subarray(from, to)));
  return parts;
}

/** Runs `call` with a name in place of each table in its input and its options. */
export async function withTables<I, O, R>(
  input: I,
  options: WithTables<O> | O,
  call: (input: I, options: O) => Promise<R>,
): Promise<R> {
  const names: string[] = [];
  const named = async (given: unknown): Promise<unknown> => {
    if (Array.isArray(given) && given.some(isTable)) return Promise.all(given.map(named));
    if (!isTable(given)) return given;
    const parts = await partsOf(given);
    let number = 1;
    while (heldTables.has(`<table ${number}>`)) number++;
    const path = `<table ${number}>`;
    heldTables.set(path, { path, size: totalLength(parts), parts });
    names.push(path);
    return path;
  };
  try {
    const own = (await named(input)) as I;
    let plain = options as O;
    for (const name of FILE_OPTIONS) {
      const given = Object(options)[name];
      const path = await named(given);
      if (path !== given) plain = { ...plain, [name]: path };
    }
    return await call(own, plain);
  } finally {
    for (const name of names) heldTables.delete(name);
  }
}

export async function arrowOf(rows: Writable, options: Partial<WritePlan>): Promise<Table> {
  const parts: Uint8Array[] = [];
  const destination = {
    write: async (data: Uint8Array | string) => void parts.push(Buffer.from(data)),
    commit() {},
    discard() {},
  };
  await stage(rows, planWriting('', { ...options, outputFormat: 'arrow' }), destination);
  return (await import('apache-arrow')).tableFromIPC(parts);
}
