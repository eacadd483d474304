// Every algorithm on one graph.
import { algorithmNames } from '../../src/components/algorithms.js';
import { sumOf } from '../../src/engine/index.js';
import { formatCount } from '../../src/engine/units.js';
import { ccfComponents } from '../contenders.js';
import { graph } from '../graphs.js';
import { race } from '../harness.js';
import { memory, seconds, table } from '../table.js';

export function algorithms(): void {
  const row = table(
    ['algorithm', 'rounds', 'new pairs in all', 'most pairs', 'time in the algorithm', 'peak memory'],
    1,
  );
  const contenders = algorithmNames.map((name) => ccfComponents(graph('web-5M'), '--algorithm', name));
  for (const [i, result] of race(contenders).entries()) {
    const rounds = contenders[i].last?.rounds ?? [];
    const counts = [
      rounds.length,
      sumOf(rounds.map(({ newPairs }) => newPairs)),
      Math.max(0, ...rounds.map(({ pairs }) => pairs)),
    ];
    row(`\`${algorithmNames[i]}\``, ...counts.map(formatCount), seconds(result?.solve), memory(result));
  }
}
