// Python with the packages of .ci/requirements.txt, in the scratch folder.
import { execFileSync } from 'node:child_process';
import { folder } from './files.js';

const IMPORTS = 'import pyarrow as pa, pyarrow.parquet as pq\nfrom decimal import Decimal\n';

export const python = (code) => execFileSync('python3', ['-c', IMPORTS + code], { cwd: folder, encoding: 'utf8' });
