// Builds dist/: the kernels' WebAssembly, the type declarations, and the bundles. `bench` adds the benchmarks, and
// `test` each module by itself.
//
// Bundling is for the start-up time. Loading some 150 ES modules one by one takes a third of a run on
// five million edges, and CommonJS spares the command and each thread Node's module loader as well.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { build } from 'rolldown';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const { bin, dependencies, imports, types } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Each has too many modules to load one by one. */
const BUNDLED = ['yargs', 'apache-arrow', 'flatbuffers'];

const isPackage = (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id);

/** `shared` are the packages whose objects pass between a program and the library. */
function bundle(input, output, shared = []) {
  return build({
    input,
    output,
    platform: 'node',
    // yargs uses import.meta.resolve only for configuration files, which ccf has none of.
    checks: { emptyImportMeta: false },
    external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), ...shared],
    resolve: { alias: { 'string-width': resolve('src/cli/text-width.ts') } },
  });
}

const modulesOf = ({ output }) => output.flatMap(({ moduleIds = [] }) => moduleIds);

/** The licences of the packages that these files belong to. */
function licencesOf(modules) {
  const folders = new Set(
    modules.flatMap((id) => /^.*node_modules[\\/][^\\/]+/.exec(id.replace(resolve(), '.')) ?? []),
  );
  return [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split(/[\\/]/).at(-1)}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  });
}

rmSync('dist', { recursive: true, force: true });

async function compile(source, output, ...flags) {
  // Warning 112 is about functions that JavaScript calls, and no such function takes a vector.
  const common = [
    '-O3',
    '--noAssert',
    '--use',
    'abort=',
    '--runtime',
    'stub',
    '--enable',
    'simd',
    '--disableWarning',
    '112',
  ];
  const { error } = await asc.main([source, '-o', output, ...common, '--bindings', 'raw', ...flags], {
    stderr: process.stderr,
  });
  if (error) throw error;
  // Of the bindings, only the types are used.
  rmSync(output.replace(/wasm$/, 'js'));
}

// 128 MiB, mostly never touched: workers/engine/heap.ts says why it should not have to grow.
await compile('workers/assembly/index.ts', imports['#kernels'].default, '--initialMemory', '2048');
const shared = ['--enable', 'threads', '--importMemory', '--sharedMemory', '--maximumMemory', '65536'];
for (const name of ['dictionary', 'votes'])
  await compile(`workers/assembly/${name}.ts`, imports[`#${name}`].default, ...shared);

// The package ships its decoder compiled for size, within its script. Node 20 does not inline WebAssembly, and doing so
// here makes the decoder nearly twice as fast.
const ZSTD_SCRIPT = fileURLToPath(import.meta.resolve('zstddec/stream'));
const LARGEST_INLINED = 200;
const zstd = binaryen.readBinary(Buffer.from(/AGFzbQ[\w+/=]+/.exec(readFileSync(ZSTD_SCRIPT, 'utf8'))[0], 'base64'));
zstd.setFeatures(binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt | binaryen.Features.SignExt);
binaryen.setAlwaysInlineMaxSize(LARGEST_INLINED);
zstd.runPasses(['inlining']);
if (!zstd.validate()) throw new Error('The zstd decoder is not valid after inlining.');
writeFileSync(imports['#zstd'], zstd.emitBinary());

// Only the declarations that the exports need are kept, so a program needs no types of our dependencies but apache-arrow's.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
const declarations = await rollup({
  input: 'dist/types/src/index.d.ts',
  plugins: [dts()],
  external: isPackage,
  treeshake: { moduleSideEffects: false },
});
await declarations.write({ file: types });
rmSync('dist/types', { recursive: true });

// Without comments and spaces, the command and each thread have half as much to parse. The names stay, for profiles.
const script = { format: 'cjs', minify: { compress: false, mangle: false } };
const worker = await bundle('workers/index.ts', {
  file: imports['#worker'],
  ...script,
  exports: 'default',
  codeSplitting: false,
});
const library = await bundle('src/index.ts', { dir: 'dist/library', chunkFileNames: '[name].js' }, ['apache-arrow']);
const cli = await bundle(
  { main: 'src/cli/main.ts', 'spark-engine': 'src/spark/engine/main.ts' },
  {
    dir: 'dist/cli',
    ...script,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
  },
);
writeFileSync(
  'dist/LICENSES.txt',
  licencesOf([ZSTD_SCRIPT, ...[worker, library, cli].flatMap(modulesOf)]).join('\n\n'),
);
chmodSync(bin.ccf, 0o755);

// A large bundle moves to a script with its bytecode, and a line that runs that takes its place.
const LEAST_SCRIPT_BYTES = 10 ** 5;
const LOADER = resolve('dist/bytecode.cjs');
await bundle('workers/engine/bytecode.ts', { file: LOADER, ...script });
const { saveBytecode, scriptOf } = createRequire(import.meta.url)(LOADER);
for (const file of [imports['#worker'], ...readdirSync('dist/cli').map((name) => `dist/cli/${name}`)]) {
  const code = readFileSync(file, 'utf8');
  if (code.length < LEAST_SCRIPT_BYTES) continue;
  const loader = `./${relative(dirname(file), LOADER).replaceAll(sep, '/')}`;
  writeFileSync(`${file}.js`, scriptOf(code));
  saveBytecode(`${file}.js`);
  writeFileSync(file, `require('${loader}').runScript(__filename + '.js', module, require, (name) => import(name));\n`);
}

if (process.argv[2] === 'bench') {
  const programs = ['kernels', 'compare', 'thread-times', 'from-array', 'peers/graphology'];
  await bundle(
    programs.map((name) => `bench/${name}.ts`),
    {
      dir: 'dist/bench',
    },
  );
}

if (process.argv[2] === 'test') {
  const sources = ['src', 'workers'].flatMap((top) =>
    readdirSync(top, { recursive: true }).map((path) => join(top, path)),
  );
  await build({
    input: sources.filter((path) => /(?<!\.d)\.ts$/.test(path) && !/assembly[\\/](?!constants)/.test(path)),
    output: { dir: 'dist/modules', preserveModules: true, preserveModulesRoot: '.', sourcemap: true },
    platform: 'node',
    external: isPackage,
  });
}
