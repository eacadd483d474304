// The command under the limits that shared machines set.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { CLI, folder, save } from '../support/files.js';

const LABELS = 'a\ta\nb\ta\n';

function under(limit, args) {
  save('g.csv', 'from,to\na,b\n');
  const line = `ulimit ${limit}; exec "$0" "$1" components ${args}`;
  return spawnSync('bash', ['-c', line, process.execPath, CLI], { cwd: folder, encoding: 'utf8', timeout: 60_000 });
}

describe.runIf(process.platform === 'linux')('under ulimit', () => {
  test.each([
    ['-v 16000000', 'g.csv --threads 64', /ulimit -v .* only \d threads/],
    ['-v 4000000', '<(cat g.csv)', /on 1 thread/],
    ['-n 48', 'g.csv --threads 64', /ulimit -n .* only \d threads/],
    ['-n 26', 'g.csv --threads 2', /on 1 thread/],
  ])('%s, components %s runs on the threads that fit', (limit, args, said) => {
    expect(under(limit, args)).toMatchObject({ status: 0, stdout: LABELS, stderr: expect.stringMatching(said) });
  });

  test('the exit code of a second Node is passed on', () => {
    expect(under('-v 16000000', 'g.csv --threads none').status).toBe(2);
  });

  // The ids of a pipe go to the dictionary, which needs addresses of its own.
  test.each([
    ['-v 1300000', '<(cat g.csv)'],
    ['-n 21', 'g.csv'],
  ])('%s is named in one line', (limit, input) => {
    const stderr = expect.stringMatching(new RegExp(`^ccf: .*ulimit ${limit.slice(0, 2)}.*\\n$`));
    expect(under(limit, `${input} -q`)).toMatchObject({ status: 1, stdout: '', stderr });
  });
});
