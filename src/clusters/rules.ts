// The rules of a plan, as the kernels take them.

import type { Rule } from '../../workers/clusters/rules.js';
import { CcfError, type Job, usageError } from '../engine/index.js';
import { type Attribute, firstConflict, type Nodes } from '../graph/index.js';
import type { ClusterInputs } from './inputs.js';
import { quotedId } from './known.js';
import type { ClusterPlan } from './plan.js';
import { byValue } from './values.js';

export interface NamedRule {
  /** Its flag, and what tells it from others of that flag: `--agree born`. */
  name: string;
  rule: Rule;
}

const LISTED_SOURCES = 10;

/** For each node, a number from 1 for its source, if that is one of these or none is named. */
function sourceValues(job: Job, nodes: Nodes, flag: string, names: string[]): Int32Array {
  const sources = nodes.sources();
  if (!nodes.areJoined && sources.length < 2)
    throw usageError(
      `${flag} needs sources. Say --bipartite, or give ids of two parts, as in --source dataset_l,id_l --target dataset_r,id_r.`,
    );
  const unknown = names.find((name) => !sources.some((source) => source.name === name));
  if (unknown !== undefined) {
    const known = sources.slice(0, LISTED_SOURCES).map(({ name }) => quotedId(name));
    const list = known.join(', ') + (sources.length > LISTED_SOURCES ? ' and others' : '');
    throw new CcfError(
      'input',
      `--one-from ${quotedId(unknown)} is no source of the graph. Its sources are ${list || 'none'}.`,
    );
  }
  const values = job.memory.ints(nodes.count);
  for (const [i, { name, from, to }] of sources.entries())
    if (to - from > 1 && (names.length === 0 || names.includes(name))) values.fill(i + 1, from, to);
  return values;
}

/** A record whose own rows disagree could be in no cluster. */
function checkOneValue(nodes: Nodes, attribute: Attribute): void {
  const conflict = firstConflict(attribute);
  if (!conflict) return;
  const [first, second] = conflict.texts.map(quotedId);
  const message = `the record ${quotedId(nodes.idOf(conflict.node))} has both ${first} and ${second}. Give each record one value.`;
  throw new CcfError('input', `--agree ${attribute.name} cannot hold, because ${message}`);
}

/** Of the pairs that may never meet, only those within one component could. */
function withinComponents(job: Job, pairs: Int32Array, labels?: Int32Array): Int32Array {
  const kept = job.memory.ints(pairs.length);
  let length = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    if ((pairs[i] | pairs[i + 1]) < 0 || pairs[i] === pairs[i + 1] || labels?.[pairs[i]] !== labels?.[pairs[i + 1]])
      continue;
    kept[length++] = pairs[i];
    kept[length++] = pairs[i + 1];
  }
  return kept.subarray(0, length);
}

/** In the order in which they are asked, so an edge counts for the first that refuses it. `labels` are the components, if they are known. */
export async function rulesOf(
  job: Job,
  nodes: Nodes,
  plan: ClusterPlan,
  inputs: ClusterInputs,
  labels?: Int32Array,
): Promise<NamedRule[]> {
  const rules: NamedRule[] = [];
  const differing = (name: string, sources: string[]): void => {
    rules.push({ name, rule: { kind: 'differ', values: sourceValues(job, nodes, name, sources) } });
  };
  const within = (rule: Rule): Rule =>
    rule.kind === 'never' ? { ...rule, pairs: withinComponents(job, rule.pairs, labels) } : rule;
  if (inputs.known) rules.push({ name: '--known', rule: within(inputs.known.rule) });
  if (plan.maxSize !== undefined)
    rules.push({ name: '--max-size', rule: { kind: 'size', most: plan.maxSize, records: nodes.count } });
  if (plan.onePerSource) differing('--one-per-source', []);
  if (plan.oneFrom.length > 0) differing('--one-from', plan.oneFrom);
  if (inputs.never) rules.push({ name: '--never', rule: within({ kind: 'never', pairs: inputs.never }) });
  for (const given of inputs.agree) {
    const attribute = await byValue(job, given);
    checkOneValue(nodes, attribute);
    rules.push({ name: `--agree ${attribute.name}`, rule: { kind: 'agree', values: attribute.values } });
  }
  return rules;
}
