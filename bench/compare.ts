// The comparison with peers: see docs/performance.md.
import { describeMachine } from '../src/engine/machine.js';
import { suiteNames } from './harness.js';
import { algorithms } from './suites/algorithms.js';
import { clusters, linkage } from './suites/clusters.js';
import { components, frames, shapes } from './suites/components.js';
import { costs } from './suites/costs.js';
import { large } from './suites/large.js';
import { links } from './suites/links.js';
import { rules } from './suites/rules.js';
import { scaling } from './suites/scaling.js';
import { spark } from './suites/spark.js';
import { spellings } from './suites/spellings.js';

const suites = new Map(
  Object.entries({
    components,
    shapes,
    frames,
    linkage,
    clusters,
    rules,
    costs,
    spellings,
    scaling,
    links,
    algorithms,
    large,
    spark,
  }),
);

const unknown = suiteNames.find((name) => !suites.has(name));
if (unknown) {
  console.error(`There is no suite ${unknown}. The suites are ${[...suites.keys()].join(', ')}.`);
  process.exit(2);
}
console.log(describeMachine());
for (const name of suiteNames.length > 0 ? suiteNames : ['components']) {
  console.log(`\n## ${name}\n`);
  suites.get(name)?.();
}
