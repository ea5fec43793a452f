import { diffArrays } from 'diff';

/** The items from `start` up to `end`, counted from 0, became those from `newStart` up to `newEnd`. */
export interface LineEdit {
  start: number;
  end: number;
  newStart: number;
  newEnd: number;
}

/** Undefined where more than `most` items are added or removed, which would take too long to find. */
export function editsBetween(from: string[], to: string[], most: number): LineEdit[] | undefined {
  const parts = diffArrays(from, to, { maxEditLength: most });
  const edits: LineEdit[] = [];
  let [at, newAt] = [0, 0];
  for (const { added, removed, count } of parts ?? []) {
    if ((added || removed) && edits.at(-1)?.end !== at)
      edits.push({ start: at, end: at, newStart: newAt, newEnd: newAt });
    if (!added) at += count;
    if (!removed) newAt += count;
    if (added || removed) Object.assign(edits.at(-1) ?? {}, { end: at, newEnd: newAt });
  }
  return parts && edits;
}
