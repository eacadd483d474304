import { expect, test, vi } from 'vitest';
import { run } from '../../src/cli/program.js';
import { failure, load, manifest, output, save } from '../support/files.js';

test.each([
  ['', /command is missing/],
  ['-- components', /command is missing/],
  ['compnents g', /no command "compnents"/],
  ['components', /input file is missing/],
  ['components g --treads 2', /treads/],
  ['components g --threads 257', /--threads must be a whole number from 1 to 256/],
  ['components g --threads two', /--threads must be a number/],
  ['components g --memory sets', /--memory/],
  ['components g --algorithm bfs', /^ccf: --algorithm must be one of ccf, .*, not bfs\./],
  ['components g --no-dedup', /--no-dedup does not apply to ccf/],
  ['components g --labels a --labels b', /more than once/],
  ['components g --weight w', /--min-weight/],
  ['components g --delimiter ab', /--delimiter/],
  ['components g --encoding klingon', /--encoding/],
  ['components g -o', /following: o/],
  ['components g -o - --json', /share standard output/],
  ['components - -', /only once/],
  ['components g --thresholds 0.5,high', /"high" is none/],
  ['components g --thresholds 0.5 --min-weight 0.2', /in place of --min-weight/],
  ['components g --thresholds 0.5 --summary', /describes one threshold/],
  ['components g --distances', /say --max-weight/],
  ['components g --source id --keys a --labels l', /labels do not hold the keys/],
  ['components g --source id --keys a --edges', /no edges to write/],
  ['components g --largest --component 1', /Give one of them/],
  ['path g --from 1', /--from and --to/],
  ['links g --top 0', /--top/],
  ['links g --top 1.5', /--top/],
  ['components g --header=yes', /--header takes no value.*--no-header/],
  ['components g --skip-invalid=1', /--skip-invalid takes no value/],
  ['links g --log-base 1', /--log-base/],
  ['links g --log-base x', /--log-base/],
  ['links g --pairs p --per-node', /--pairs/],
  ['links g --pairs p --for 1', /--pairs.*--for/],
  ['links g --holdout 1', /--holdout must be a share above 0 and below 1/],
  ['links g --holdout 0.1 --test t', /either --test/],
  ['links g --test t --for-file n', /--test .* does not go with --for-file/],
  ['links g --report r.html', /--report goes with --test or --holdout/],
  ['bench --fractions 0,1', /--fractions/],
  ['bench --algorithms ccf,bfs', /--algorithms/],
  ['bench --algorithms ccf --no-dedup', /--no-dedup does not apply to ccf/],
  ['bench - --whole-job', /cannot be a pipe/],
  ['generate blob 5', /shape/],
  ['generate web 0', /number of nodes/],
  ['spark in out --thresholds 0.5', /ccf spark does not take --thresholds\. Run once/],
  ['spark in out --top 5', /--job components does not take --top\. It goes with --job links/],
  ['spark in out --job links --metric l3', /does not take --metric l3\. Use ccf links/],
  ['spark in out --job links --metric cosine', /--metric .*jaccard/],
  ['spark in out --job links --for 7', /does not take --for\. .*filter the rows/],
  ['spark in out --job links --source id --keys mail', /--job links does not take --keys\. .*--bipartite/],
  ['spark in out --job links --top 0', /--top/],
  ['spark in out --job paths', /--job/],
  ['spark only-one', /one input path and one output folder/],
])('ccf %s is wrong usage', async (args, message) => {
  const written = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  // The program's listeners for signals and for the exit must not reach the test's own process.
  vi.spyOn(process, 'on').mockReturnThis();
  expect(await run(args.split(' ').filter(Boolean))).toBe(2);
  expect(written.mock.calls.join('')).toMatch(message);
});

test('wrong usage ends the process with code 2, and prints no result', () => {
  expect(failure('components g --threads two', 2)).toBe(
    'ccf: --threads must be a number, not "two". See ccf components --help.\n',
  );
});

test('the value of a flag before the command is no command', () => {
  save('two.tsv', '1 2\n');
  output('-o links components two.tsv');
  expect(load('links')).toBe('1\t1\n2\t1\n');
});

test('--version is that of the package', () => {
  expect(output('--version')).toBe(`${manifest.version}\n`);
});

test.each(['components', 'cluster', 'path', 'links', 'stats', 'bench', 'generate', 'spark'])(
  '%s has help with examples',
  (command) => {
    expect(output([command, '--help'])).toMatch(
      new RegExp(`Usage: ccf ${command} [\\s\\S]*Examples:[\\s\\S]*ccf ${command} `),
    );
  },
);

test('without Spark, ccf spark says how to get it', () => {
  expect(failure('spark in out', 1, { env: { PATH: '' } })).toContain('pip install pyspark');
});
