// The flags that choose the rows of components and of clusters.
import type { ComponentFilter } from '../clusters/tables.js';
import { counted } from '../engine/index.js';
import type { SizedClustering } from '../graph/index.js';
import { type Args, type Flags, toggle, valued } from './command.js';

/** `noun` is what a group of nodes is called, and `edgeRow` what `--edges` writes. */
export const rowFlags = (noun: string, edgeRow: string): Flags => ({
  summary: toggle(`Write size, edges and density for each ${noun}`),
  edges: toggle(`Write ${edgeRow}`),
  largest: toggle(`Only the largest ${noun}`),
  component: valued(`Only the ${noun} that holds this id`),
  'min-size': valued(`Only ${noun}s of at least this many nodes`),
});

export const filterOf = (args: Args): ComponentFilter => ({
  largest: args.toggle('largest'),
  minSize: args.number('min-size'),
  component: args.text('component'),
  edges: args.toggle('edges'),
});

/** The end of the line that counts the groups, if there are several. */
export function sizeOfLargest({ count, largest, labels }: SizedClustering, noun: string): string {
  // Rounded down, so that 100% means all.
  const share = Math.floor((1000 * largest) / labels.length) / 10;
  return count > 1 ? `; the largest has ${counted(largest, noun)} (${share || '<0.1'}%)` : '';
}
