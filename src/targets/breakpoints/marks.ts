/** What is known of a byte of an image. */
export const MARK = {
  inSpan: 1,
  /** The first byte of an instruction, and the others. */
  first: 2,
  rest: 4,
  /** An instruction reads it. */
  data: 8,
  block: 16,
  /** A jump or a call leads here, and not just the instruction before. */
  target: 32,
  /** The first byte after a function. */
  functionEnd: 64,
} as const;

/** One for each byte, and one more. */
export type Marks = Uint8Array;

/** The nearest known instruction that starts before `offset`, and not before `limit`. */
export function instructionBefore(marks: Marks, offset: number, limit = 0): number | undefined {
  for (let at = offset - 1; at >= limit; at--) if (marks[at]! & MARK.first) return at;
  return undefined;
}
