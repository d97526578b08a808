// The cases of a `switch`. Compilers load a 32-bit entry, add an origin that a `lea` gave, and jump to the sum. The
// origin is the table itself, or with MSVC the image.
import type { Span } from './code.js';
import { instructionBefore, MARK, type Marks } from './marks.js';
import type { Reader } from './reader.js';

const ENTRY = 4;
/** Instructions between the addition and the jump. */
const FARTHEST_ADDITION = 8;

export interface JumpTable {
  readonly start: number;
  readonly origin: number;
  /** Where its cases can be. */
  readonly owner: Span;
}

export function tableOf(reader: Reader, marks: Marks, owner: Span, jump: number): JumpTable | undefined {
  const { Code, Mnemonic, OpKind } = reader.iced;
  const sum = reader.at(jump).op0Register;
  let addend: typeof sum | undefined;
  let displacement: number | undefined;
  let at: number | undefined = jump;
  for (let distance = 0; (at = instructionBefore(marks, at, owner.start)) !== undefined; distance++) {
    const instruction = reader.at(at);
    if (addend === undefined) {
      if (distance > FARTHEST_ADDITION) break;
      const adds = instruction.mnemonic === Mnemonic.Add && instruction.op1Kind === OpKind.Register;
      if (adds && instruction.op0Register === sum) addend = instruction.op1Register;
    } else if (instruction.code === Code.Lea_r64_m && instruction.op0Register === addend) {
      if (!instruction.isIpRelMemoryOperand) continue;
      const origin = Number(instruction.ipRelMemoryAddress);
      const start = origin || displacement;
      if (!start) break;
      // A table among the code follows its function.
      return { start, origin, owner: { ...owner, end: start > jump ? Math.min(owner.end, start) : owner.end } };
    } else if (instruction.memoryIndexScale === ENTRY && instruction.memoryBase === addend) {
      displacement ??= Number(instruction.memoryDisplacement);
    }
  }
  return undefined;
}

/** Whether instructions lead from a known one exactly to `target`, with no table in between. */
function isInStep(reader: Reader, marks: Marks, target: number, owner: Span, tables: ReadonlySet<number>): boolean {
  let at = instructionBefore(marks, target, owner.start);
  if (at === undefined || target >= owner.end) return false;
  for (const table of tables) if (table > at && table <= target) return false;
  for (; at < target; at = reader.next) if (marks[at]! & MARK.data || reader.at(at).isInvalid) return false;
  return at === target;
}

/** Its length is not written anywhere, so it ends at the first entry that leads to no instruction. */
export function casesOf(reader: Reader, marks: Marks, table: JumpTable, tables: ReadonlySet<number>): Set<number> {
  const { start, origin, owner } = table;
  const cases = new Set<number>();
  for (let at = start; at + ENTRY <= reader.bytes.length && (at === start || !tables.has(at)); at += ENTRY) {
    const target = origin + reader.bytes.readInt32LE(at);
    const mark = marks[target] ?? 0;
    if (cases.has(target)) continue;
    if (!(mark & MARK.first) && !(mark & MARK.inSpan && isInStep(reader, marks, target, owner, tables))) break;
    cases.add(target);
  }
  return cases;
}
