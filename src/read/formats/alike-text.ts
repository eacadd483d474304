// Which text files may be read many to a task. ../alike.ts has the method.
import type { TextSource } from '../bytes/source.js';
import type { AlikeFiles, TextPlan } from '../file-plan.js';

const MOST_TEXT_FILES = 1024;

export function alikeText(
  { head, layers }: TextSource,
  { layout, body, check, declaredNodes }: TextPlan,
): AlikeFiles | undefined {
  const hasNames = layout.parser === 'jsonl' || layout.header !== undefined;
  const isPlain = layout.parser === 'jsonl' || (layout.parser === 'delimited' && !check && declaredNodes === undefined);
  if (
    !isPlain ||
    layers.length > 0 ||
    layout.constants ||
    layout.ids.some(({ isShared, declared }) => isShared || declared)
  )
    return undefined;
  const task = { head: Uint8Array.from(head.subarray(0, body)), layout };
  return {
    mostFiles: MOST_TEXT_FILES,
    parse: (job, settings, files) => job.task('chunk.parseFiles', { ...settings, ...task, files }),
    allowsText: hasNames,
  };
}
