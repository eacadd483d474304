#!/usr/bin/env node
// The command's entry. It imports little, so that the threads start while the rest is still loading.
import { warmUp } from './warm-up.js';

const args = process.argv.slice(2);
warmUp(args);
import('./program.js').then(async ({ run }) => process.exit(await run(args)));
