import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** From the top down. A folder imports only from itself and from the rows below its own. */
const ROWS = [
  ['index.ts', 'cli', 'tasks.ts'],
  ['library', 'report', 'modules.ts'],
  ['bench', 'spark', 'options'],
  ['clusters', 'links', 'path', 'generate'],
  ['components'],
  ['read', 'write'],
  ['graph'],
  ['engine'],
  ['assembly'],
];

const files = ['src', 'workers'].flatMap((top) =>
  readdirSync(top, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => `${top}/${path.replaceAll('\\', '/')}`),
);
const textOf = (file) => readFileSync(file, 'utf8');
const importsOf = (file) =>
  [...textOf(file).matchAll(/(?:from |import\()'(\.[^']*?)(?:\.js)?'/g)].map(([, path]) =>
    posix.join(posix.dirname(file), `${path}.ts`),
  );
const imports = new Map(files.map((file) => [file, importsOf(file)]));
const folderOf = (file) => file.split('/')[1];
const rowOf = (file) => ROWS.findIndex((row) => row.includes(folderOf(file)));

/** The engine runs tasks by their names, and so it knows the threads' entry and its list of tasks. */
const isTaskList = (file) => ['workers/index.ts', 'workers/tasks.ts'].includes(file);

test('every file lies in a folder of the layout', () => {
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => rowOf(file) < 0)).toEqual([]);
});

test('no folder imports from its own row or one above, and no kernel from the main thread', () => {
  const isAllowed = (file, other) =>
    other.startsWith('src/') && file.startsWith('workers/')
      ? false
      : folderOf(file) === folderOf(other) || rowOf(other) > rowOf(file) || isTaskList(other);
  const wrong = files.flatMap((file) =>
    imports.get(file).flatMap((other) => (isAllowed(file, other) ? [] : `${file} → ${other}`)),
  );
  expect(wrong).toEqual([]);
});

test('no files import each other in a circle, not even for types', () => {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) for (const other of imports.get(file)) visit(other, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(circles).toEqual([]);
});

test('no two types have one name', () => {
  const names = files
    .filter((file) => file !== 'src/index.ts')
    .flatMap((file) =>
      [...textOf(file).matchAll(/^(?:export )?(?:interface|type|class|enum) (\w+)/gm)].map(([, name]) => name),
    );
  expect(names.filter((name, i) => names.indexOf(name) !== i)).toEqual([]);
});
