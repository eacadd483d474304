// How often a property runs. RUNS in the environment scales every property, and SEED draws other inputs.
/** The default keeps `npm test` quick. `.ci/run` sets more. */
export const RUNS = Number(process.env.RUNS ?? 6);
export const SEED = Number(process.env.SEED ?? 1);

/** The settings of a property that runs `count` times where RUNS is 16. Each variant, such as a thread count, draws other inputs. */
export const runs = (count, variant = 0) => ({ numRuns: Math.ceil((count * RUNS) / 16), seed: SEED + variant });
