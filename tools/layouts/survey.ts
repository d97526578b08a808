// Asks a compiler what names mean. Each question is a variable, whose debug information holds the answer.
import { join } from 'node:path';
import { readVariables, type Entry } from './dwarf.js';
import { isRecord, typeFacts, type Fact } from './facts.js';
import { acceptable, compile, scratch, type Unit } from './unit.js';

export interface Meaning {
  readonly facts: readonly Fact[];
  /** Whether it is a structure or a union. */
  readonly record: boolean;
}

/** Leaves out the macros that expand to nothing, or to text whose error would spill into the next probe. */
function wellFormed(unit: Unit, names: readonly string[]): string[] {
  const text = compile(
    unit,
    names.map((name) => `@ ${name}`),
    ['-E', '-P'],
  );
  const [headers, ...expansions] = text.split(/^@/m);
  if (expansions.length !== names.length)
    throw new Error(`${unit.name}: the names and their expansions do not pair up`);
  const declared = new Set(headers!.match(/\w+/g));
  return names.filter((name, index) => {
    const expansion = expansions[index]!.trim();
    return expansion === name ? declared.has(name) : /^[^{};"#]+$/.test(expansion);
  });
}

function typeProbe(name: string): string {
  return `__typeof__(${name}) *type_${name};`;
}

function constantProbe(name: string): string {
  return `enum { constant_${name} = (int)((${name}) | 0) };`;
}

function probes(name: string, isConstant: boolean): string[] {
  // An enumerator has 32 bits under MSVC. A narrow value is not sign-extended, as its sign changes no bit in memory.
  const high = `sizeof(${name}) > 4 ? (unsigned long long)(${name}) >> 32 : 0`;
  return [
    ...(isConstant ? [`enum { low_${name} = (int)(${name}), high_${name} = (int)(${high}) } value_${name};`] : []),
    typeProbe(name),
    `enum { bytes_${name} = _Alignof(__typeof__(${name})) } alignment_${name};`,
  ];
}

function enumerators(variable: Entry | undefined): number[] {
  return variable?.type!.children.map((enumerator) => enumerator.number('const_value')! >>> 0) ?? [];
}

function meaningOf(name: string, variables: ReadonlyMap<string, Entry>): Meaning {
  const [low, high] = enumerators(variables.get(`value_${name}`));
  if (low !== undefined) {
    const value = `0x${((BigInt(high!) << 32n) + BigInt(low)).toString(16).toUpperCase()}`;
    return { facts: [{ kind: 'constant', subject: name, value }], record: false };
  }
  const type = variables.get(`type_${name}`)?.type?.type;
  const [alignment] = enumerators(variables.get(`alignment_${name}`));
  return { facts: [...typeFacts(name, type, alignment)], record: isRecord(type) };
}

/** Those of the names that are a constant, a complete type or a function in the unit. */
export function survey(unit: Unit, names: readonly string[]): Map<string, Meaning> {
  const object = join(scratch, 'unit.o');
  const candidates = wellFormed(unit, names);
  // Only what passes these gets the other probes, as clang 14 crashes on the size of a builtin or on a variable's value.
  const passed = new Set(acceptable(unit, [...candidates.map(typeProbe), ...candidates.map(constantProbe)]));
  const typed = candidates.filter((name) => passed.has(typeProbe(name)));
  const lines = typed.flatMap((name) => probes(name, passed.has(constantProbe(name))));
  compile(unit, acceptable(unit, lines), ['-gdwarf-5', '-c', '-o', object]);
  const variables = readVariables(object);
  const meanings = names.map((name) => [name, meaningOf(name, variables)] as const);
  return new Map(meanings.filter(([, { facts }]) => facts.length > 0));
}
