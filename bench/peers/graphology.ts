// Connected components with graphology. Takes a file, and prints what components.py prints.
import { readFileSync } from 'node:fs';
import { UndirectedGraph } from 'graphology';
import { connectedComponents } from 'graphology-components';

const graph = new UndirectedGraph();
for (const line of readFileSync(process.argv[2], 'latin1').split('\n')) {
  const tab = line.indexOf('\t');
  if (tab > 0) graph.mergeEdge(line.slice(0, tab), line.slice(tab + 1));
}
const components = connectedComponents(graph);
const answer = [graph.order - components.length, components.reduce((most, { length }) => Math.max(most, length), 0)];
console.log(JSON.stringify({ answer }));
