import { BASIC_FAULTS } from '../../faults/basic.js';
import { faultNamed } from '../../faults/catalogue.js';
import { DEEP_FAULTS } from '../../faults/deep.js';
import type { Fault } from '../../faults/fault.js';
import { REPORTED_FAULTS } from '../../faults/reported.js';
import { SYS_FAULTS } from '../../faults/sys.js';
import { UNSEEN_FAULTS } from '../../faults/unseen.js';
import { VARIED_FAULTS } from '../../faults/varied.js';

/** The C example as `build` makes it, the same without coverage, or the example miniport as a .sys. */
export type Form = 'instrumented' | 'plain' | 'sys';

/** Faults that are reported together. */
export interface Group {
  readonly name: string;
  readonly form: Form;
  readonly faults: readonly Fault[];
}

/** The last is ordinary because a vector catches it, but to a fuzzer it is as deep as the others. */
const DEEP = [...DEEP_FAULTS, ...VARIED_FAULTS, faultNamed('cleared-entries-run-out')];

const GROUPS: readonly Group[] = [
  { name: 'deep', form: 'instrumented', faults: DEEP },
  { name: 'ordinary', form: 'instrumented', faults: [...BASIC_FAULTS, ...REPORTED_FAULTS] },
  { name: 'unseen', form: 'instrumented', faults: UNSEEN_FAULTS },
  { name: 'sys', form: 'sys', faults: SYS_FAULTS },
  { name: 'plain', form: 'plain', faults: DEEP },
];

const has = ({ faults }: Group, name: string): boolean => faults.some((fault) => fault.name === name);

/** @param words Groups and faults. Faults narrow the named groups; one that none of them has brings its own. */
export function chooseGroups(words: readonly string[]): Group[] {
  if (words.length === 0) return chooseGroups(['deep']);
  const named = GROUPS.filter(({ name }) => words.includes(name));
  const faults = words.filter((word) => !named.some(({ name }) => name === word));
  if (faults.length === 0) return named;
  const homeOf = (fault: string): Group | undefined => [...named, ...GROUPS].find((group) => has(group, fault));
  const others = faults.filter((fault) => !homeOf(fault)).map(faultNamed);
  return [
    ...GROUPS.filter((group) => named.includes(group) || faults.some((fault) => homeOf(fault) === group)),
    { name: 'other', form: 'instrumented', faults: others } as const,
  ]
    .map((group) => ({ ...group, faults: group.faults.filter(({ name }) => faults.includes(name)) }))
    .filter((group) => group.faults.length > 0);
}
