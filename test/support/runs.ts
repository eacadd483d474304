// How often a property runs. RUNS in the environment scales every property, and SEED draws other inputs.
export const USUAL_RUNS = 16;
export const RUNS = Number(process.env.RUNS ?? USUAL_RUNS);
export const SEED = Number(process.env.SEED ?? 1);

/** The settings of a property that usually runs `count` times. Each variant, such as a thread count, draws other inputs. */
export const runs = (count, variant = 0) => ({ numRuns: Math.ceil((count * RUNS) / USUAL_RUNS), seed: SEED + variant });
