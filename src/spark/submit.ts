// Finds spark-submit, and runs spark/job.py with it.
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import spawn from 'cross-spawn';
import { LISTED_VALUES } from '../../workers/read/shared-values.js';
import { QUOTED_IN_TSV } from '../../workers/write/styles.js';
import { CcfError, temporaryFolder } from '../engine/index.js';
import type { SharedValues } from '../graph/index.js';
import type { ReadOptions } from '../read/options.js';
import { engineArchive, packageRoot } from './archive.js';
import type { Contracted } from './engine/driver.js';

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
}

/** What the job tells, in this order. */
export type JobEvent =
  | { event: 'start'; versions: Record<string, string>; oldest: Record<string, string> }
  | ({ event: 'read'; partitions: number } & Omit<Contracted, 'files'>)
  | ({ event: 'keys' } & Omit<SharedValues, 'entries'>)
  | { event: 'round'; number: number; partitions: number; pairs: number }
  | { event: 'found'; nodes: number; components: number }
  | { event: 'failed'; message: string };

export interface Listener {
  onEvent(event: JobEvent): void;
  /** Gets Spark's own log. */
  onLog?(line: string): void;
}

const ARCHIVE_ALIAS = 'ccf-engine';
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

/** spark-submit keeps only the last of a repeated flag, so a user's list and ours become one. */
function withList(args: string[], flag: string, ours: string[]): string[] {
  const separate = args.flatMap((arg) => (arg.startsWith(`${flag}=`) ? [flag, arg.slice(flag.length + 1)] : [arg]));
  const at = separate.lastIndexOf(flag);
  return at < 0 ? [...separate, flag, ours.join(',')] : separate.with(at + 1, [separate[at + 1], ...ours].join(','));
}

export async function submit(settings: Settings, sparkArgs: string[], { onEvent, onLog }: Listener): Promise<void> {
  const sparkSubmit = findSparkSubmit();
  const archive = join(temporaryFolder('ccf-spark-'), 'engine.zip');
  writeFileSync(archive, engineArchive());

  const modules = readdirSync(join(packageRoot, 'spark')).filter((name) => name.endsWith('.py') && name !== 'job.py');
  const urlOf = (name: string): string => pathToFileURL(join(packageRoot, 'spark', name)).href.replaceAll(',', '%2C');
  const args = withList(
    withList(sparkArgs, '--archives', [`${pathToFileURL(archive)}#${ARCHIVE_ALIAS}`]),
    '--py-files',
    modules.map(urlOf),
  );
  const installed = { node: process.execPath, root: packageRoot };
  const fixed = { alias: ARCHIVE_ALIAS, installed, quotedIds: QUOTED_IN_TSV, listedValues: LISTED_VALUES };
  const argument = Buffer.from(JSON.stringify({ ...settings, ...fixed })).toString('base64url');
  // The spark-submit that pip installs finds its Spark through the first Python on the PATH.
  const env = {
    ...process.env,
    PATH: `${dirname(sparkSubmit)}${delimiter}${process.env.PATH}`,
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const child = spawn(sparkSubmit, [...args, join(packageRoot, 'spark', 'job.py'), argument], {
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
