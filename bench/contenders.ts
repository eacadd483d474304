// ccf and its peers, as processes. An answer for components is [nodes less components, largest].
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Contender, ccf, flags, outputOf, peerScript, type Report, root } from './harness.js';

export const hasPython = (modules: string): boolean =>
  spawnSync(flags.python, ['-c', `import ${modules}`]).status === 0;

const labels = join(flags.dir, 'labels.parquet');
const removeLabels = (): void => rmSync(labels, { force: true });

const readJson = (stdout: string): Report => JSON.parse(stdout) as Report;

export function pythonPeer(name: string, modules: string, script: string, ...args: string[]): Contender {
  return {
    name,
    command: hasPython(modules) ? [flags.python, peerScript(script), ...args] : undefined,
    prepare: removeLabels,
    read: readJson,
  };
}

export interface Summary {
  nodes: number;
  edges: number;
  components: number;
  largest: number;
  rounds: { newPairs: number; pairs: number }[];
  ms: Record<string, number>;
}

/** It writes its labels as Parquet, unless `args` name another output. */
export function ccfComponents(path: string, ...args: string[]): Contender & { last?: Summary } {
  const contender: Contender & { last?: Summary } = {
    name: 'ccf',
    command: [...ccf, 'components', path, '--json', ...(args.includes('-o') ? [] : ['-o', labels]), ...args],
    prepare: removeLabels,
    read(stdout) {
      contender.last = JSON.parse(stdout) as Summary;
      const { nodes, components, largest, ms } = contender.last;
      return { answer: [nodes - components, largest], solve: ms.components / 1000 };
    },
  };
  return contender;
}

/** For a race of jobs whose answers differ. */
export const unchecked = (contender: Contender): Contender => ({ ...contender, read: () => ({}) });

export const scipy = (path: string, mode = 'scipy'): Contender =>
  pythonPeer('pandas + SciPy', 'pandas, pyarrow, scipy', 'components.py', mode, path, labels);

/** `columns` are the last arguments of tables.py. */
export const tablePeers = (path: string, columns: string[]): Contender[] =>
  ['Polars', 'DuckDB'].map((name) => {
    const tool = name.toLowerCase();
    return pythonPeer(`${name} + SciPy`, `${tool}, pyarrow, scipy`, 'tables.py', tool, path, labels, ...columns);
  });

/** GAP gives its answer only with -a, which is slow, so that is asked for once and not timed. */
export function gap(path: string): Contender {
  const command = flags.gap === undefined ? undefined : [flags.gap, '-f', path, '-n', '1'];
  const numberIn = (text: string, pattern: RegExp): number => Number(pattern.exec(text)?.[1]);
  const analysis = command ? outputOf([...command, '-a']) : '';
  const merges = numberIn(analysis, /has (\d+) nodes/) - numberIn(analysis, /There are (\d+)/);
  return {
    name: 'GAP',
    command,
    read: () => ({ answer: [merges, numberIn(analysis, /clusters\n\d+:(\d+)/)] }),
  };
}

export const graphology = (path: string): Contender => ({
  name: 'graphology',
  command: [process.execPath, join(root, 'dist/bench/graphology.js'), path],
  read: readJson,
});
