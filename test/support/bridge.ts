// The local disk and this process, in place of Spark's file systems and executors.
import * as fs from 'node:fs';
import { bridge } from '../../src/spark/engine/bridge.js';
import { verbs } from '../../src/spark/engine/verbs.js';
import { pathOf } from './files.js';

const entryAt = (uri) => ({ uri, size: fs.statSync(uri).isFile() ? fs.statSync(uri).size : undefined });
const sent = (value) => JSON.parse(JSON.stringify(value));

export const newFolderOf = (name) => fs.mkdtempSync(pathOf(`${name}-`));

export const ask = async (verb, request) => sent(await verbs[verb](sent(request), newFolderOf('copies')));

Object.assign(bridge, {
  stat: async (path) => (fs.existsSync(path) ? entryAt(path) : undefined),
  list: async (folder) => fs.readdirSync(folder).map((name) => entryAt(`${folder}/${name}`)),
  read: async (uri, { from, to }) => fs.readFileSync(uri).subarray(from, to),
  write: async (uri, bytes) => fs.appendFileSync(uri, bytes),
  close: async () => {},
  async spread(verb, requests) {
    const answers = [];
    for (const request of requests) answers.push(await ask(verb, request));
    return answers;
  },
});
