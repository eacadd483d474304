// The options of the table as flags: their groups in the help, and their values.
import { ceilings, counted } from '../engine/index.js';
import { type AllOptions, checkedOptions, FILE_OPTIONS, namesIn, OPTIONS, type OptionName } from '../options/table.js';
import { flagOf } from '../read/options.js';
import { type Args, type Flags, toggle, valued } from './command.js';
import { terminal } from './terminal.js';

export const flagsOf = (...names: OptionName[]): Flags =>
  Object.fromEntries(
    names.map((name) => {
      const [{ flag, choices }, help = '', byDefault] = OPTIONS[name];
      const more = { choices, defaultDescription: byDefault?.toString(), option: name };
      return [flagOf(name).slice(2), { ...(flag === 'switch' ? toggle(help) : valued(help)), ...more }];
    }),
  );

/** The groups of flags that say how to read a graph, with the options that a command adds to them. */
export const readFlags = (ids: OptionName[] = [], weights: OptionName[] = []): Record<string, Flags> => ({
  Ids: flagsOf('source', 'target', 'bipartite', 'ids', 'nodes', 'nodeColumn', ...ids),
  Weights: flagsOf('weight', 'minWeight', 'maxWeight', ...weights),
  Files: flagsOf(...namesIn(FILE_OPTIONS)),
});

export const quietFlag: Flags = { quiet: { ...toggle('Print only errors on standard error'), alias: 'q' } };

export const runFlags: Flags = {
  ...flagsOf('threads', 'memory'),
  json: toggle('Print a summary as JSON on standard output, in place of the data'),
  ...quietFlag,
};

export const INPUT_EPILOGUE = 'A file may be compressed, a folder means the files in it, and - is standard input.';

/** The options that the flags of a command give. Each further graph is a path. */
export function optionsOf(args: Args): AllOptions<string> {
  const values = Object.entries(args.flags).flatMap(([flag, { option }]): [string, unknown][] => {
    if (!option || !args.has(flag)) return [];
    const [kind] = OPTIONS[option];
    if (kind.flag) return [[option, kind.flag === 'switch' ? args.toggle(flag) : args.texts(flag)]];
    // A client repeats a flag for each item of a list, since it does not know which flags take commas instead.
    const text = terminal.hasClient ? args.texts(flag).join() : (args.text(flag) as string);
    return [[option, kind.parse?.(text, `--${flag}`) ?? text]];
  });
  const options = checkedOptions<AllOptions<string>>({ ...Object.fromEntries(values), onProgress: terminal.progress });
  const most = ceilings.threads || 1;
  if ((options.threads ?? 0) > most)
    terminal.notice(`${ceilings.threadsSetBy} leaves room for only ${counted(most, 'thread')}.`);
  return options;
}
