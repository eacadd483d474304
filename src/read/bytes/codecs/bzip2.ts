// bzip2, by unbzip2-stream.
import { PassThrough, pipeline } from 'node:stream';
import unbzip2 from 'unbzip2-stream';
import { CcfError } from '../../../engine/index.js';
import { Damage, type Unpack } from './codec.js';

export const bzip2: Unpack = async function* (stream) {
  try {
    yield* pipeline(stream, unbzip2(), new PassThrough(), () => {});
  } catch (error) {
    throw error instanceof CcfError ? error : new Damage('damaged', 'a block is not valid, or is cut off');
  }
};
