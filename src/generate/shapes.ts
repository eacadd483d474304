// Synthetic graphs. The same shape, size and seed always give the same edges.
import type { Random } from '../../workers/engine/random.js';

export interface Recipe {
  nodes: number;
  /** How many times the edges of a random shape are drawn over the same nodes. */
  passes: number;
  random: Random;
}

export type Emit = (source: number, target: number) => void;

/** A shape is drawn in steps of a few edges, so that its output can be written as it goes. */
export type Shape = (recipe: Recipe, emit: Emit) => { steps: number; draw(step: number): void };

/** Like SNAP's web-Google: ids have gaps, a few nodes lie in islands, and most links stay within a site. */
const WEB = { idSpread: 1.046, coreShare: 0.975, linkLimit: 13, localShare: 0.6, site: 64, islandLinkShare: 0.87 };

const web: Shape = ({ nodes, passes, random }, emit) => {
  const ids = random.permutation(Math.ceil(nodes * WEB.idSpread));
  const core = Math.floor(nodes * WEB.coreShare);
  const drawLinks = (page: number): void => {
    for (let left = random.below(WEB.linkLimit); left > 0; left--) {
      const isLocal = random.fraction() < WEB.localShare;
      const target = isLocal
        ? (page - (page % WEB.site) + random.below(WEB.site)) % core
        : Math.floor(core * random.fraction() ** 3);
      emit(ids[page], ids[target]);
    }
  };
  return {
    steps: passes * core + Math.max(nodes - 1 - core, 0),
    draw(step) {
      const island = step - (passes - 1) * core;
      if (island < core) drawLinks(step % core);
      else if (random.fraction() < WEB.islandLinkShare) emit(ids[island], ids[island + 1]);
    },
  };
};

const STREET_SHARE = 0.7;

const road: Shape = ({ nodes, random }, emit) => {
  const side = Math.floor(Math.sqrt(nodes));
  const street = (from: number, to: number): void => {
    if (random.fraction() >= STREET_SHARE) return;
    emit(from, to);
    emit(to, from);
  };
  return {
    steps: side * side,
    draw(crossing) {
      if (crossing % side < side - 1) street(crossing, crossing + 1);
      if (crossing < side * (side - 1)) street(crossing, crossing + side);
    },
  };
};

/** The parameters of the Graph 500 benchmark: the chances of three quadrants, and the edges for each node. */
const RMAT = { a: 0.57, b: 0.19, c: 0.19, edgeFactor: 16 };

const rmat: Shape = ({ nodes, passes, random }, emit) => {
  const ids = random.permutation(nodes);
  const levels = Math.ceil(Math.log2(nodes));
  const draw = (): void => {
    let [row, column] = [nodes, nodes];
    // The matrix has a power of two as its side, so a cell may lie outside the nodes.
    while (row >= nodes || column >= nodes) {
      row = column = 0;
      for (let level = 0; level < levels; level++) {
        const chance = random.fraction();
        const isLower = chance >= RMAT.a + RMAT.b;
        row = 2 * row + Number(isLower);
        column = 2 * column + Number(chance >= (isLower ? RMAT.a + RMAT.b + RMAT.c : RMAT.a));
      }
    }
    emit(ids[row], ids[column]);
  };
  return { steps: passes * nodes * RMAT.edgeFactor, draw };
};

export const shapes = {
  web,
  road,
  chain: ({ nodes }, emit) => ({ steps: nodes - 1, draw: (step) => emit(step, step + 1) }),
  star: ({ nodes }, emit) => ({ steps: nodes - 1, draw: (step) => emit(0, step + 1) }),
  rmat,
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof shapes;
