// The process that spark/Bridge.java starts. It answers one request, on the driver or on an executor.
import { setFlagsFromString } from 'node:v8';
import { CcfError } from '../../engine/index.js';
import { bridge, receive } from './bridge.js';
import { verbs } from './verbs.js';

async function answer(): Promise<object> {
  const [text, localFolder] = (await receive()).map(String);
  const request = JSON.parse(text) as { verb: keyof typeof verbs };
  try {
    return await verbs[request.verb](request as never, localFolder);
  } catch (error) {
    if (error instanceof CcfError && error.code !== 'worker') return { error: error.message };
    throw error;
  }
}

// As in the command line: no core is free for a compiler in the background.
setFlagsFromString('--no-concurrent-recompilation');
void answer()
  .then(bridge.answer)
  .then(() => process.exit());
