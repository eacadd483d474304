// Files that are easily misread, and what they mean. A new case is one row.
import { expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { save } from '../support/files.js';
import { labelsIn, range } from '../support/graphs.js';

const PAIR = '1:1 2:1';
const WORDS = 'a:a b:a c:a';
const lines = (count, rowOf) =>
  range(count)
    .map((i) => `${rowOf(i)}\n`)
    .join('');
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const FILLER = lines(9000, () => 'aaaa,bbbb');

/** Name, content, node:label pairs unless any will do, then a pattern for its one notice, and options. */
const READABLE = [
  ['known names behind #', '#id\tsource\ttarget\n70\t1\t2\n', PAIR],
  ['the same between spaces', '# id source target\n70 1 2\n', PAIR, /--no-header/],
  ['a sentence with such names', '# format: source target\n1 2 5\n', PAIR],
  ['a sentence above weights', '# weighted edge list\n1 2 0.5\n', PAIR],
  ['# as the name of a column', '#,from,to\n70,1,2\n', PAIR],
  ['a declared header behind #', '#id\tA\tB\n70\t1\t2\n', PAIR, undefined, { header: true, source: 2, target: 3 }],
  ['the same above text', '#A,B\na,b\nb,c\n', WORDS, undefined, { header: true }],
  [
    'names behind # that flags give',
    '#n,Gene A,Gene B\n70,1,2\n',
    PAIR,
    undefined,
    { source: 'Gene A', target: 'gene b' },
  ],
  ['unknown names behind #', '#n,Gene A,Gene B\n1,2,7\n', PAIR, /:1: .*--source and --target/],
  ['later comments below a header behind #', '# from to\na b\n# a remark on it\nb c\n', WORDS, undefined],
  ['a comment above a header', '# by night, x\npayer,payee\n1,2\n', PAIR, undefined, { header: true }],
  ['the same above text', '# by night, x\npayer,payee\na,b\nb,c\n', WORDS, /next row as the header/, { header: true }],
  ['a word above weights', 'protein1 protein2 combined_score\na b 900\nb c 150\n', WORDS],
  ['a word above weights, beside likely ids', 'b x weight\na b 9\nb c 1\n', WORDS, /:1: .*--no-header/],
  ["pandas' numbered columns and a named one", '0,1,weight\n1,2,0.5\n', PAIR, /--no-header/],
  ['a word beside integer ids', '1 2 unknown\n2 2 5\n', PAIR],
  ['a word in the first row below a header behind #', '#from,to,p\na,b,about 1\nb,c,2\n', WORDS],
  ['a word above one side', 'user,film\nann,17\nbob,17\n', '17:17 ann:17 bob:17', /--no-header/],
  ['a mark above weights', 'a b None\nb c 1\n', WORDS, /--header/],
  ['from and to with a stem', 'id,from_address,to_address\n7,a,b\n8,b,c\n', WORDS],
  ['l and r with a stem', 'p,name_l,name_r,person_id_l,person_id_r\n0.9,x,y,1,2\n', PAIR],
  ['a stem behind likely ids', 'payer,payee,from city,to city\n1,2,7,8\n', PAIR],
  ['a stem behind a block and a place', 'block_number,tx_index,from_a,to_a\n7,8,1,2\n', PAIR],
  ['a stem behind an id and its parent', 'id,parent_id,address1,address2\n1,2,x,y\n', PAIR],
  ['ids that end like a stem', 'A_L A_R\nB_L B_R\n', 'A_L:A_L A_R:A_L B_L:B_L B_R:B_L', /as data/],
  ['the same with weights', 'A_L A_R 0.5\nb c 0.2\n', 'A_L:A_L A_R:A_L b:b c:b', /as data/],
  ['any word above weights', 'x,y,zeal\na,b,1\nb,c,2\n', WORDS, /--no-header/, { source: 1, target: 2 }],
  [
    'groups in front of dates',
    lines(12, (i) => `u${i},g${i % 3},2020-01-${10 + i}`),
    undefined,
    undefined,
    { header: false },
  ],
  ['words where a matrix has numbers', 'x,a,b\na,b,c\nb,c,2\n', undefined, /as data/],
  ['keys that are integers', '{"u":1,"v":2,"0":5}\n', PAIR],
  [
    'a key that comes late',
    `${lines(1100, () => '{"s":1}')}{"s":1,"t":2}`,
    PAIR,
    undefined,
    { source: 's', target: 't', missingOk: true },
  ],
  ['dates with a stem', 'payer,payee,from_date,to_date\n1,2,7,8\n', PAIR],
  ['numbered names in a header', 'score,gene1,gene2\n0.5,a,b\n0.7,b,c\n', WORDS],
  ['numbered names behind likely ids', 'payer,payee,x1,x2\n1,2,7,8\n', PAIR],
  ['numbered names as data', 'u_1,u_2\nu_2,u_3\n', 'u_1:u_1 u_2:u_1 u_3:u_1', /--header/],
  [
    'the only column of numbers',
    'from,to,remark,p\n1,2,x,0.9\n2,3,y,0.1\n',
    `${PAIR} 3:3`,
    undefined,
    { minWeight: 0.5 },
  ],
  ['a list sorted by its second id', lines(40, (i) => `${i} ${i >> 4} ${1e9 + i}`), undefined],
  ["Hive's separator", '1\x012\x012024-01-01 10:00:00, or so\n', PAIR],
  ['a separator in hexadecimal', '1\x1f2\n', PAIR, undefined, { delimiter: '\\x1f' }],
  ['a separator in octal', '1\x022\n', PAIR, undefined, { delimiter: '\\002' }],
  ['DIMACS below a rule', 'c-----\ncc\np edge 2 1\ne 1 2\n', PAIR],
  ['edges that start like a matrix', '0 1 2\n1 2 5\n2 3 7\n', '0:0 1:0 2:0 3:0'],
  ['a left join', 'from,to\n1,2\n3,\nNULL,4\n5,NA\n6\n', `${PAIR} 3:3 4:4 5:5 6:6`, undefined, { missingOk: true }],
  ['the same without a header', '3,\n4,\n5,\n1,2\n', `${PAIR} 3:3 4:4 5:5`, undefined, { missingOk: true }],
  [
    'NA in front of a late name',
    `1,NA\n${lines(99, () => '1,1')}x,x\n`,
    '1:1 NA:1 x:x',
    undefined,
    { missingOk: true, header: false },
  ],
  [
    'a mark in any spelling',
    'from,to\n1.0,2.0\n3.0,0.0\n"0",4\n',
    `${PAIR} 3:3 4:4`,
    undefined,
    { missingOk: true, missingMark: '0' },
  ],
  [
    'a mark in an adjacency list',
    '1 * 2\n',
    PAIR,
    undefined,
    { missingOk: true, missingMark: '*', inputFormat: 'adjacency' },
  ],
  ['a stray byte in no id', bytes('from,to,x\né,ü,', [0xff], '\n'), 'é:é ü:é'],
  ['JSON Lines', '\ufeff{"x":{"source":9},"target":2,"source":1}\r\n\r\n{"source":"2","target":1}', PAIR],
  [
    'long integers in JSON Lines',
    '{"s":"\\" 1234567890123456789","from":9007199254740993,"to":1}\n',
    '1:1 9007199254740993:1',
  ],
  [
    "Python's floats in JSON Lines",
    '{"from":1,"to":2,"w":NaN}\n{"from":NaN,"to":2,"w":-Infinity}\n',
    PAIR,
    undefined,
    { missingOk: true },
  ],
  ['escapes in JSON Lines', '{"a":"\\u00e9","b":"é"}\n{"a":"x","b":"\\"y"}\n', '"y:"y x:"y é:é'],
  ['-1 in one row', '1 2\n3 -1\n', '-1:-1 1:1 2:1 3:-1'],
  ['a tree whose ids count the rows', `id,parent_id,age\n${lines(9, (i) => [i, i >> 1, 30 + (i % 4)])}`, undefined],
  ['-1 as a mark', '1 2\n1 -1\n', PAIR, undefined, { missingMark: '-1', missingOk: true }],
  ['-1 among negative ids', '1 -2\n3 -1\n', undefined],
  ['ids within families', 'FID1 ID1 FID2 ID2\nf 1 g 1\n', 'f:1:f:1 g:1:f:1'],
  [
    'the same from PLINK',
    'FID1 IID1 FID2 IID2\n1 7 2 8\n',
    undefined,
    /--source FID1,IID1 --target FID2,IID2/,
    { source: 1, target: 3 },
  ],
  ['a name beside each id', 'name1,id1,name2,id2\nx,1,y,2\ny,2,x,1\n', PAIR],
  ['only self-loops', '1 1 5\n2 2 7\n', '1:1 2:2', /every row is a self-loop/],
  ['self-loops above the limit', '1 1 9\n1 2 1\n', '1:1 2:2', undefined, { minWeight: 5 }],
  ['a smile', 'from\tto\n:(\tsad (very)\n', undefined],
  ['two names of ids', 'userId,friendId\na,b\nb,c\n', WORDS],
  ['ids that end in id', 'a_id,b_id\nb_id,c_id\n', 'a_id:a_id b_id:a_id c_id:a_id', /as data/],
];

/** Name, content, a pattern for the error, and options. */
const UNREADABLE = [
  ['a table of distances', 'd\tx\ty\tz\nx\t0\t5\t9\ny\t5\t0\t7\nz\t9\t7\t0\n', /is a matrix/],
  ['the same from R', '"x" "y"\n"x" 0 5\n"y" 5 0\n', /is a matrix/],
  ['a large one from pandas', `,${range(90)}\n${lines(90, (i) => [i, ...range(90)])}`, /is a matrix/],
  ['a mark without --missing-ok', 'from,to\n1,2\n3,*\n', /:3: .*--missing-ok/, { missingMark: ['*'] }],
  ['a stray byte in UTF-8', bytes('from,to\né,ü\nb', [0xff], ',c\n'), /:3: .*not UTF-8/],
  ['the same, late', bytes('from,to\né,ü\n', FILLER, [0xff], ',c\n'), /:9003: .*not UTF-8/],
  ['the same, before the first accent', bytes('from,to\r\n', [0xff], ',c\n', FILLER, 'é,ü\n'), /:2: .*not UTF-8/],
  ['the same in JSON Lines', bytes('{"a":"éé","b":"ü"}\n{"a":"', [0xff], '","b":"c"}\n'), /:2: .*not UTF-8/],
  ['a cut line of JSON', '{"a":1,"b":2}\n{"a":1,"b', /:2: the line is not a JSON object/],
  ['a list as an id', '{"a":1,"b":2}\n{"a":1,"b":[2]}\n', /:2: an id is neither/],
  ['a JSON document', '{"nodes":[1,2],"links":[[1,2]]}\n', /is JSON/],
  ['a header that was denied', 'a,b,w\n1,2,1\n', /:1: .*leave out --no-header/, { header: false, minWeight: 1 }],
  ['a header that was not seen', 'id,id\n1,2\n', /:1: .*say --header/, { ids: 'integer' }],
  [
    'a weight of words',
    `from,to,w\n${lines(500, () => '1,2,x')}`,
    /:2: .*invalid too\. Choose a column of numbers with --weight\.$/,
    { minWeight: 1 },
  ],
  ['text under --ids integer', 'from,to\na,b\nc,d\n', /invalid too\. Leave out --ids integer\.$/, { ids: 'integer' }],
  ['a square of PHYLIP', ' 3\na 0 1 2\nb 1 0 3\nc 2 3 0\n', /matrix in PHYLIP/, { skipInvalid: true }],
  ['a triangle of PHYLIP', '3\na\nb\t.1\nc\t.2\t.3\n', /matrix in PHYLIP/],
  ['edges below their count', '3\n1 2\n2 3\n3 4\n', /:1: the row has 1 field/],
  ['JSON Lines below a comment', '# by night\n{"a":1,"b":2}\n', /JSON Lines below a comment/],
  ['a table from a terminal', '┌───┬───┐\n│ 1 │ 2 │\n└───┴───┘\n', /drawn for a terminal/],
  ['an unknown separator', '1:2\n3:4\n', /invalid too\. Name the separator/],
  [
    'a stem in front of one that names ids',
    'from_user,to_user,from_land_id,to_land_id\n1,2,9,9\n',
    /--source from_land_id/,
  ],
  [
    'a relation between ids',
    lines(9, (i) => `g${i} binds h${i}`),
    /relation.*--source 1 --target 3/,
    { header: false },
  ],
  ['fractions in front of ids', lines(9, (i) => `${i}.5,${i}.25,${i},7`), /fractions.*--source 3 --target 4/],
  [
    'a row number in front of ids',
    `id,u,v\n${lines(9, (i) => [i, 100 + (i % 4), 100 + (i % 7)])}`,
    /counts the rows.*--source u --target v/,
  ],
  ['a sign among names', 'from,to\na,b\nb,-\nc,"-"\n', /:3: .*--missing-mark='-' --missing-ok/],
  ['one id in two groups', 'haus_a,id_a,haus_b,id_b\nx,1,y,2\nz,1,y,2\n', /--source haus_a,id_a/],
  ['tuples', '(0, 0),(0, 1)\n(0, 1),(1, 1)\n', /unbalanced bracket/, { header: false }],
];

const read = (content, options) => readGraph(save('g.txt', content), options);

test.each(READABLE)('reads %s', async (_, content, expected, ...[notice, options]) => {
  const graph = await read(content, options);
  expect(graph.notices).toEqual(notice ? [expect.stringMatching(notice)] : []);
  if (expected) expect((await labelsIn(graph)).map((pair) => pair.join(':')).join(' ')).toBe(expected);
});

test.each(UNREADABLE)('refuses %s', (_, content, message, ...[options]) =>
  expect(read(content, options)).rejects.toThrow(message),
);
