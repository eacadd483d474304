// Files and what they mean. A new case is one row.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { labelsIn } from '../support/graphs.js';

const CLEAN = '1:1 2:1 3:1 10:10 11:10';
const MTX = '%%MatrixMarket matrix coordinate real general\n% note\n';
const latin = (text) => Buffer.from(text, 'latin1');

/** Name, content, node:label pairs, then a pattern for its one notice, options, and an extension. */
const READABLE = [
  ['tabs and spaces mixed', '1 2\n2\t3\n10  11\n', CLEAN],
  ['a decimal comma after spaces', '1 2 0,5\n2 3 0,5\n10 11 1,5\n', CLEAN],
  ["NetworkX's attributes", "1 2 {'a': 1, 'b': 2}\n2 3 {'a': 1, 'b': 2}\n10 11 {'a': 1, 'b': 2}\n", CLEAN],
  ["Excel's sep= line", 'sep=;\nfrom;to\n1;2\n2;3\n10;11\n', CLEAN],
  ["Neo4j's header", ':TYPE,:END_ID(P),:START_ID(P)\nk,1,2\nk,2,3\nk,10,11\n', CLEAN],
  ["pandas' numbered columns", ',0,1\n0,1,2\n1,2,3\n,0,1\n2,10,11\n', CLEAN],
  ["R's row names", '"a" "b"\n"1" 1 2\n"2" 2 3\n"3" 10 11\n', CLEAN, /row names/],
  [
    'padded titles above an unknown header',
    'Report,,\n"March, 2024",,\npayer,payee,weight\n1,2,1\n2,3,1\n10,11,1\n',
    CLEAN,
    /2 title lines/,
  ],
  ['a title as wide as the rows', 'Edge list\nsource target\n1 2\n2 3\n10 11\n', CLEAN, /1 title line/],
  ['marked files joined with cat', '\ufeffa,b\n1,2\n2,3\n\ufeffa,b\n10,11\n', CLEAN],
  ['a repeated header among text ids', 'src,dst\nx,y\ny,z\nsrc,dst\nsrc,x\n', 'src:src x:src y:src z:src'],
  ['unknown columns, one too many', 'id,a,b\n1,2,9\n2,3,9\n10,11,9\n', CLEAN],
  ['only the target named', 'x,a,b\n1,9,2\n2,9,3\n10,9,11\n', CLEAN, undefined, { target: 'B' }],
  ['a control character as the delimiter', '1\x012\n2\x013\n10\x0111\n', CLEAN, undefined, { delimiter: '\x01' }],
  ['UTF-16 with no mark', Buffer.from('1\t2\n2\t3\n10\t11\n', 'utf16le'), CLEAN, undefined, { encoding: 'utf-16le' }],
  ['the euro sign of Windows-1252', latin('from,to\n\x80,a\n'), 'a:a €:a', undefined, { encoding: 'windows-1252' }],
  ['another code page', latin('from,to\n\xb3,a\n'), 'a:a ł:a', undefined, { encoding: 'cp1250' }],
  ['spellings of one integer', '2 3\n2.00 1\n1e+01 1.1e1\n', CLEAN],
  ["R's row names above text", '"p" "q"\n"1" "x" "y"\n"2" "y" "z"\n', 'x:x y:x z:x', /row names/],
  ['a plus sign', 'from,to\n+49,a\n49,b\n', '+49:+49 49:49 a:+49 b:49'],
  [
    'a point that may separate thousands',
    '1.000 2.000\n1 3.000\n',
    '1:1 1.000:1.000 2.000:1.000 3.000:1',
    undefined,
    { header: false },
  ],
  ['one nan among names', 'from,to\nx,y\na,nan\n', 'a:a nan:a x:x y:x'],
  ['stray quotes, with quotes off', '1\t2\t"hi\n2\t3\tx\n10\t11\t5"\n', CLEAN, undefined, { quotes: false }],
  ['adjacency lists of MapReduce', '1\t2,3\n10\t11\n', CLEAN, undefined, { inputFormat: 'adjacency' }],
  ["pandas' index beside text ids", ',a,b\n0,x,y\n', 'x:x y:x'],
  ['minus zero', '-0 1\n0 2\n', '0:0 1:0 2:0'],
  ["MovieLens's colons", '1::2::5\n2::3::4\n10::11::3\n', CLEAN],
  [
    'the ends of 64 bits',
    '-9223372036854775808 18446744073709551615\n',
    '-9223372036854775808:-9223372036854775808 18446744073709551615:-9223372036854775808',
  ],
  [
    'one past 64 bits',
    '18446744073709551616 2\n2 3\n',
    '18446744073709551616:18446744073709551616 2:18446744073709551616 3:18446744073709551616',
    /all are text/,
    { header: false },
  ],
  ['spellings stay apart among text', 'from to\n2 a\n2.0 b\n', '2:2 2.0:2.0 a:2 b:2.0'],
  ['marks under --ids text', 'from,to\nNULL,1\n', '1:1 NULL:1', undefined, { ids: 'text' }],
  ['a quoted mark', 'from,to\n"NULL",a\n', 'NULL:NULL a:NULL'],
  ['a quote inside a name', 'from\tto\n5"\tdisk\n', '5":5" disk:5"'],
  ['ids in angle brackets', '<http://a>\t<http://b>\n', '<http://a>:<http://a> <http://b>:<http://a>', /--header/],
  ['a commented edge below a header', 'from,to\n1,2\n#go,3\n', '1:1 2:1', /--no-comments/],
  [
    'a stray quote skips only its line',
    'from,to\n"a,b\nc,d\n"e",f\n',
    'c:c d:c e:e f:e',
    /skipped 1 invalid row/,
    { skipInvalid: true },
  ],
  ['a skipped row does not make ids text', '9 10\nx NULL\n', '9:9 10:9', /:2: skipped/, { skipInvalid: true }],
  [
    'weights at and around the threshold',
    'a b 0.3\nc d 0.29999999999999993\ne f 3e-1\ng h -1\n',
    'a:a b:a c:c d:d e:e f:e g:g h:h',
    undefined,
    { minWeight: 0.3, header: false },
  ],
  ['adjacency lists with colons', '1: 2 3\n10: 11\n3:\n', CLEAN, undefined, { inputFormat: 'adjacency' }],
  ['a matrix with an empty row', `${MTX}4 4 2\n1 2 .5\n2 3 -2\n`, '1:1 2:1 3:1 4:4'],
  ['a weighted matrix', `${MTX}3 3 2\n1 2 .5\n2 3 -2\n`, '1:1 2:1 3:3', undefined, { minWeight: 0 }],
  [
    'a matrix with more entries than declared',
    `${MTX}3 3 1\n1 2 1\n2 3 1\n`,
    '1:1 2:1 3:1',
    /declares 1 entries but has 2/,
  ],
  ['a matrix whose size line is a comment', `${MTX}% 3 3 1\n2 1 1\n`, '1:1 2:1', /no size line/],
  ['DIMACS', 'c "note\np edge 4 2\nn 1 7\ne 1 2\nc more\ne 2 3\n', '1:1 2:1 3:1 4:4'],
  ['DIMACS as PACE writes it', 'p tw 3 1\n1 2\n', '1:1 2:1 3:3'],
  ['METIS', '% note\n4 1\n\n4\n% note\n\n2\n', '1:1 2:2 3:3 4:2', undefined, {}, 'graph'],
  [
    'METIS with all weights',
    '3 2 111 2\n1 5 5 2 9\n1 5 5 1 9 3 1\n1 5 5 2 1\n',
    '1:1 2:1 3:3',
    undefined,
    { minWeight: 5 },
    'graph',
  ],
];

/** Name, content, a pattern for the error, then options and an extension. */
const UNREADABLE = [
  ['a first row that lacks its first id', ',bob,5\nann,cy,3\n', /g.txt:1: an id is empty/],
  ['the same among integers', ',1,2\n3,4,5\n', /g.txt:1: an id is empty/],
  ['an edge list that cannot be METIS', '1 2\n2 3\n', /not METIS .*--input-format delimited/, {}, 'graph'],
  ['NA among integers', '1 2\n3 NA\n', /g.txt:2: "NA" marks a missing value.*--skip-invalid/],
  ['\\N', '1\t2\n3\t\\N\n', /g.txt:2:.*missing value/],
  ['a rounded id in quotes', 'from,to\n"1.23457E+15","2"\n', /g.txt:2:.*lost digits/],
  ['a line counted past a quoted break', 'from,to\n"a\r\nb",c\nd\n', /g.txt:4:/],
  ['text after a closing quote', 'from,to\n"a"b,c\n', /g.txt:2:.*closing quote/],
  ['a header that is one name short', 'source target\n5 6 0.5\n7 8 0.5\n', /g.txt:2:.*header has 2/],
  ['no number as the weight', 'from,to,weight\n1,2,high\n', /g.txt:2:.*"high"/, { minWeight: 1 }],
  ['two columns that could be the weight', 'from,to,p,q\n1,2,1,1\n', /"p", "q".*--weight/, { minWeight: 1 }],
  ['no column that could be the weight', '1 2\n', /needs a weight/, { minWeight: 1 }],
  ['bytes that are not the named encoding', latin('a b\nc \xe9\n'), /g.txt:2:.*--encoding/, { encoding: 'utf-8' }],
  ['a cut-off gzip', gzipSync('1 2\n'.repeat(999)).subarray(0, -5), /cut off/],
  ['a gzip with a wrong checksum', gzipSync('1 2\n').fill(7, 14, 18), /damaged/],
  ['an entry outside the matrix', `${MTX}2 2 1\n1 3 1\n`, /g.txt:4:.*1 to 2/],
  ['a matrix that counts from 0', `${MTX}2 2 1\n0 1\n`, /g.txt:4:.*1 to 2/],
  ['a dense matrix', '%%MatrixMarket matrix array real general\n1 1\n5\n', /dense/],
  ['a matrix of 2^31 nodes', `${MTX}2147483648 2147483648 0\n`, /more than one machine takes/],
  ['DIMACS cut short', 'p sp 3 2\na 1 2 5\n', /declares 2 edges but has 1/],
  ['an unknown DIMACS line', 'p sp 3 1\nz 1 2\n', /g.txt:2:/],
  ['METIS cut short', '3 1\n2\n1\n', /declares 3 nodes but has 2/, {}, 'graph'],
  ['an edge list named .graph', '2 1\n1 2\n2 1\n1 2\n', /more lines.*--input-format delimited/, {}, 'graph'],
  ['Parquet cut short', latin('PAR1\x15\x04\x15 and no more'), /not a whole Parquet file/],
  ['JSON', '[[1, 2], [2, 3]]', /is JSON/],
  ['HTML', '<!DOCTYPE html>\n<html lang="en">\n', /HTML/],
  ['GEXF', '<gexf version="1.2">\n</gexf>\n', /XML/],
  ['GML', 'Creator "x"\ngraph\n[\n', /GML/],
  ['DOT', 'digraph G {\n a -> b\n}\n', /DOT/],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:1\n', /Git LFS/],
  ['gzip inside gzip', gzipSync(gzipSync('1 2\n')), /gzip data inside gzip/],
  ['other binary data', Buffer.from(Int32Array.of(1, 2, 300, 70000).buffer), /binary/],
  ['a comma in a weight that may separate thousands', '1\t2\t1,200\n', /thousands or decimals/, { minWeight: 2 }],
  ['two known pairs of names', 'id1,id2,source,target\n7,8,1,2\n', /--source id1 --target id2/],
  ['stray quotes in free text', '1\t2\t"hi\n2\t3\tx\n10\t11\t5"\n', /--no-quotes/],
  ['two delimiters that fit', 'a,b;c,d\n', /--delimiter/, { header: false }],
];

describe.each([1, 3])('on %i threads', (threads) => {
  const read = (content, options, extension = 'txt') =>
    readGraph(save(`g.${extension}`, content), { threads, ...options });

  test.each(READABLE)('reads %s', async (_, content, expected, ...[notice, options, extension]) => {
    const graph = await read(content, options, extension);
    expect((await labelsIn(graph, { threads })).map((pair) => pair.join(':')).join(' ')).toBe(expected);
    expect(graph.notices).toEqual(notice ? [expect.stringMatching(notice)] : []);
  });

  test.each(UNREADABLE)('refuses %s', async (_, content, message, ...[options, extension]) => {
    await expect(read(content, options, extension)).rejects.toThrow(message);
  });
});

test.each([
  ['one column', 'New York\nOslo\n', ['New York', 'Oslo', 'a', 'b']],
  ['whole lines below a header', 'id\n12 Main St\n12 Oak Ave\n', ['12 Main St', '12 Oak Ave', 'a', 'b']],
  ['a known header', 'name,age\nAnn Lee,3\na,4\n', ['Ann Lee', 'a', 'b']],
  ["pandas' index", ',id\n0,x\n1,y\n2,a\n', ['a', 'b', 'x', 'y']],
])('--nodes with %s', async (_, content, ids) => {
  const graph = await readGraph(save('g.txt', 'x;a;b\n'), {
    nodes: save('n.txt', content),
    source: 2,
    target: 3,
    delimiter: ';',
  });
  expect((await labelsIn(graph)).map(([id]) => id)).toEqual(ids);
});

test('a list of nodes that is split without a header gets a notice', async () => {
  const { notices } = await readGraph(save('g.txt', '9 2\n'), { nodes: save('n.txt', '12 Main St\n9 Elm Rd\n') });
  expect(notices).toEqual([expect.stringMatching(/n.txt: .*the word id above/)]);
});

test('a part without the header that moves the id columns is refused', () =>
  expect(readGraph([save('xaa', 'w,source,target\n9,1,2\n'), save('xab', '9,3,4\n')])).rejects.toThrow(
    /xab: has no header.*--source/,
  ));

test('a folder is its files, each by its own layout, less the hidden ones', async () => {
  save('parts/a/part-0.csv', 'src,dst\n1,2\n');
  save('parts/part-1.gz', gzipSync('2 3\n10 11\n'));
  save('parts/part-2', '');
  save('parts/_temporary/part-3', '3 10\n');
  const graph = await readGraph(save('parts/_SUCCESS', '').replace('_SUCCESS', ''));
  expect((await labelsIn(graph)).map((pair) => pair.join(':')).join(' ')).toBe(CLEAN);
});
