// ccf and its peers, as processes. An answer for components is [nodes less components, largest].
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { type Contender, ccf, flags, outputOf, type Report, root } from './harness.js';

export const hasPython = (modules: string): boolean =>
  spawnSync(flags.python, ['-c', `import ${modules}`]).status === 0;

export const peerScript = (name: string): string => join(root, 'bench/peers', name);

const readJson = (stdout: string): Report => JSON.parse(stdout) as Report;

export function pythonPeer(name: string, modules: string, script: string, ...args: string[]): Contender {
  return {
    name,
    command: hasPython(modules) ? [flags.python, peerScript(script), ...args] : undefined,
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

export function ccfComponents(path: string, ...args: string[]): Contender & { last?: Summary } {
  const contender: Contender & { last?: Summary } = {
    name: 'ccf',
    command: [...ccf, 'components', path, '--json', ...args],
    read(stdout) {
      contender.last = JSON.parse(stdout) as Summary;
      const { nodes, components, largest, ms } = contender.last;
      return { answer: [nodes - components, largest], load: (ms.read + ms.index) / 1000, solve: ms.components / 1000 };
    },
  };
  return contender;
}

export const scipy = (path: string, mode = 'scipy'): Contender =>
  pythonPeer('pandas + SciPy', 'pandas, scipy', 'components.py', mode, path);

/** GAP gives its answer only with -a, which is slow, so that is asked for once and not timed. */
export function gap(path: string): Contender {
  const command = flags.gap === undefined ? undefined : [flags.gap, '-f', path, '-n', '1'];
  const numberIn = (text: string, pattern: RegExp): number => Number(pattern.exec(text)?.[1]);
  const analysis = command ? outputOf([...command, '-a']) : '';
  const merges = numberIn(analysis, /has (\d+) nodes/) - numberIn(analysis, /There are (\d+)/);
  return {
    name: 'GAP',
    command,
    read: (stdout) => ({
      answer: [merges, numberIn(analysis, /clusters\n\d+:(\d+)/)],
      load: numberIn(stdout, /Read Time: +(\S+)/) + numberIn(stdout, /Build Time: +(\S+)/),
      solve: numberIn(stdout, /Trial Time: +(\S+)/),
    }),
  };
}

export const graphology = (path: string): Contender => ({
  name: 'graphology',
  command: [process.execPath, join(root, 'dist/bench/graphology.js'), path],
  read: readJson,
});
