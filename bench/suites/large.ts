// Past the usual limits: more edges than memory, than 2^31, than 4 GiB, and more ids than a Map holds. Each runs once.
import { formatCount } from '../../src/engine/units.js';
import { ccfComponents } from '../contenders.js';
import { graph } from '../graphs.js';
import { ccf, race } from '../harness.js';
import { memory, table, timeOrMissing } from '../table.js';

export function large(): void {
  const row = table(['input', 'edges', 'nodes', 'time', 'peak memory'], 1);
  const show = (names: string[], contenders: ReturnType<typeof ccfComponents>[]): void => {
    for (const [i, result] of race(contenders, 1).entries()) {
      const { edges = 0, nodes = 0 } = contenders[i].last ?? {};
      row(names[i], formatCount(edges), formatCount(nodes), timeOrMissing(result), memory(result));
    }
  };
  const piped = (feed: string[]) => Object.assign(ccfComponents('-', '--memory', '400M'), { feed });
  const file = graph('web-330M');

  show(
    ['piped from `ccf generate`, `--memory 400M`'],
    [piped([...ccf, 'generate', 'web', '875713', '--passes', '40'])],
  );
  // These hold the same graph, so the race checks their answers against each other.
  show(
    ['a file over 4 GiB', 'the same, `--memory 400M`', 'the same piped seven times, `--memory 400M`'],
    [ccfComponents(file), ccfComponents(file, '--memory', '400M'), piped(['cat', ...Array(7).fill(file)])],
  );
  show(['a chain of text ids'], [ccfComponents(graph('text-chain-20M'))]);
}
