// Finds spark-submit, and runs spark/job.py with it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CcfError } from '../errors.js';
import type { ReadOptions } from '../read/options.js';
import { engineArchive, packageRoot } from './archive.js';

/** The job's one argument: see spark/settings.py. */
export interface Settings {
  input: string;
  output: string;
  outputFormat: string;
  overwrite: boolean;
  partitions?: number;
  finishBelow: number;
  memory: string;
  node?: string;
  quiet: boolean;
  read: ReadOptions;
}

const ARCHIVE_ALIAS = 'ccf-engine';

function findSparkSubmit(): string {
  const { SPARK_HOME, PATH = '' } = process.env;
  const folders = [...(SPARK_HOME ? [join(SPARK_HOME, 'bin')] : []), ...PATH.split(delimiter).filter(Boolean)];
  const found = folders.map((folder) => join(folder, 'spark-submit')).find((path) => existsSync(path));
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

export async function submit(settings: Settings, sparkArgs: string[]): Promise<void> {
  const sparkSubmit = findSparkSubmit();
  const folder = mkdtempSync(join(tmpdir(), 'ccf-spark-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const archive = join(folder, 'engine.zip');
  writeFileSync(archive, engineArchive());

  const modules = readdirSync(join(packageRoot, 'spark')).filter((name) => name.endsWith('.py') && name !== 'job.py');
  const urlOf = (name: string): string => pathToFileURL(join(packageRoot, 'spark', name)).href.replaceAll(',', '%2C');
  const args = withList(
    withList(sparkArgs, '--archives', [`${pathToFileURL(archive)}#${ARCHIVE_ALIAS}`]),
    '--py-files',
    modules.map(urlOf),
  );
  const installed = { node: process.execPath, root: packageRoot };
  const argument = JSON.stringify({ ...settings, alias: ARCHIVE_ALIAS, installed });
  // The spark-submit that pip installs finds its Spark through the first Python on the PATH.
  const env = {
    ...process.env,
    PATH: `${dirname(sparkSubmit)}${delimiter}${process.env.PATH}`,
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const child = spawn(sparkSubmit, [...args, join(packageRoot, 'spark', 'job.py'), argument], {
    env,
    stdio: ['ignore', 2, 2],
  });
  process.on('exit', () => child.kill());
  const [code, signal] = await once(child, 'exit');
  if (code === 0) return;
  throw new CcfError(
    'worker',
    `The Spark job failed (${signal ?? `exit code ${code}`}), and wrote nothing. --verbose shows Spark's own log.`,
  );
}
