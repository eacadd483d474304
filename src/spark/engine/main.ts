// The process that spark/Bridge.java starts. It answers one request: on the driver a whole reading, on an executor a task.
import { setFlagsFromString } from 'node:v8';
import { CcfError } from '../../engine/index.js';
import { bridge, receive } from './bridge.js';
import { type Contraction, contract } from './driver.js';
import { runTask, type Task } from './task.js';

async function answer(): Promise<object> {
  const [text, localFolder] = (await receive()).map(String);
  const request = JSON.parse(text) as Contraction | Task;
  try {
    return await ('splits' in request ? runTask(request, localFolder) : contract(request));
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
