// Finds spark-submit, and runs spark/job.py with it.
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import spawn from 'cross-spawn';
import { CcfError, temporaryFolder } from '../engine/index.js';
import type { SharedKey } from '../graph/index.js';
import type { ReadOptions } from '../read/options.js';
import { jobArchive, packageRoot } from './archive.js';
import type { ReadAnswer } from './engine/driver.js';
import type { ProductName } from './engine/products.js';
import type { SparkLinksOptions } from './engine/search-task.js';

/** The job's one argument: see spark/settings.py. */
export interface Settings {
  input: string;
  output: string;
  outputFormat: string;
  overwrite: boolean;
  partitions?: number;
  finishBelow?: number;
  memory: number;
  node?: string;
  read: ReadOptions;
  /** Given for link prediction. */
  links?: Required<SparkLinksOptions> & { columns: string[] };
}

/** What the job tells, in this order. */
export type JobEvent =
  | { event: 'start'; versions: Record<string, string>; oldest: Record<string, string> }
  | ({ event: 'read'; partitions: number } & Omit<ReadAnswer, 'files'>)
  | { event: 'keys'; leaders: Omit<SharedKey, 'ignored'>[]; ignored: number }
  | { event: 'round'; number: number; partitions: number; pairs: number }
  | { event: 'searched'; tasks: number; subgraphs: number }
  | { event: 'found'; nodes: number; components?: number; links?: number }
  | { event: 'failed'; message: string };

export interface Listener {
  onEvent(event: JobEvent): void;
  /** Gets Spark's own log. */
  onLog?(line: string): void;
}

const EVENT_MARK = 'ccf-event ';
/** Where the job could not say why it failed, so many lines of the log may. */
const SHOWN_LINES = 8;

export function findSparkSubmit({ SPARK_HOME, PATH = '' } = process.env, platform = process.platform): string {
  const name = platform === 'win32' ? 'spark-submit.cmd' : 'spark-submit';
  const folders = [...(SPARK_HOME ? [join(SPARK_HOME, 'bin')] : []), ...PATH.split(delimiter).filter(Boolean)];
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  if (found) return found;
  throw new CcfError(
    'worker',
    'spark-submit is neither in $SPARK_HOME/bin nor on the PATH. Install Java 17 and run pip install pyspark, or set SPARK_HOME. Every other command works without Spark.',
  );
}

export function argumentOf(settings: Settings): string {
  const { links, read } = settings;
  const product: ProductName = links ? 'edges' : read.keys === undefined ? 'stars' : 'values';
  const installed = { node: process.execPath, root: packageRoot };
  return Buffer.from(JSON.stringify({ ...settings, product, installed })).toString('base64url');
}

export async function submit(settings: Settings, sparkArgs: string[], { onEvent, onLog }: Listener): Promise<void> {
  const sparkSubmit = findSparkSubmit();
  const job = join(temporaryFolder('ccf-spark-'), 'ccf-job.py');
  writeFileSync(job, jobArchive());
  // The spark-submit that pip installs finds its Spark through the first Python on the PATH.
  const env = {
    ...process.env,
    PATH: `${dirname(sparkSubmit)}${delimiter}${process.env.PATH}`,
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const child = spawn(sparkSubmit, [...sparkArgs, job, argumentOf(settings)], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  process.on('exit', () => child.kill());
  let failure: string | undefined;
  let lastLines: string[] = [];
  const hear = (line: string): void => {
    if (line.startsWith(EVENT_MARK)) {
      const event = JSON.parse(line.slice(EVENT_MARK.length)) as JobEvent;
      if (event.event === 'failed') failure = event.message;
      onEvent(event);
    } else if (line) {
      onLog?.(line);
      if (!/^\s+at |^\S+ \S+ INFO /.test(line)) lastLines = [...lastLines.slice(1 - SHOWN_LINES), line];
    }
  };
  for (const stream of [child.stdout, child.stderr]) if (stream) createInterface(stream).on('line', hear);
  const [code, signal] = await once(child, 'close');
  if (code === 0) return;
  const log = onLog ? '' : ` --verbose shows Spark's own log, which ends:\n${lastLines.join('\n')}`;
  throw new CcfError('worker', failure ?? `The Spark job failed (${signal ?? `exit code ${code}`}).${log}`);
}
