import type { CapabilityFlag } from './capability-flags.js';
import { FIELD, type Field } from './fields.js';
import { and48, formatHex, formatValue } from './notation.js';
import type { NdisVersion } from './versions.js';

export type Operator = 'equal' | 'mask' | 'notEqual';

/** NDIS_RECEIVE_FILTER_TEST. */
export const OPERATORS: Record<Operator, { code: number; since: NdisVersion; capability: CapabilityFlag }> = {
  equal: { code: 1, since: '6.20', capability: 'TEST_HEADER_FIELD_EQUAL_SUPPORTED' },
  mask: { code: 2, since: '6.20', capability: 'TEST_HEADER_FIELD_MASK_EQUAL_SUPPORTED' },
  notEqual: { code: 3, since: '6.30', capability: 'TEST_HEADER_FIELD_NOT_EQUAL_SUPPORTED' },
};

export const OPERATOR_NAMES = Object.keys(OPERATORS) as Operator[];

export interface FieldTest {
  readonly field: Field;
  readonly operator: Operator;
  /** FieldValue: the mask, for a MaskEqual test. */
  readonly value: number;
  /** ResultValue; 0 outside MaskEqual. */
  readonly result: number;
  readonly untaggedOrZero: boolean;
}

export interface Filter {
  readonly id: number;
  /** The queue under VMQ, the VPort under SR-IOV, and 0 under coalescing. */
  readonly place: number;
  readonly tests: readonly FieldTest[];
  /** MaxCoalescingDelay, in milliseconds. */
  readonly delay: number;
  readonly gre: boolean;
  /** These three change how the request is laid out, and nothing about what it means. */
  readonly arrayOffset?: number;
  readonly elementSize?: number;
  readonly junk?: boolean;
}

export function equalTest(field: Field, value: number, untaggedOrZero = false): FieldTest {
  return { field, operator: 'equal', value, result: 0, untaggedOrZero };
}

/** The test itself, on a field that the frame has. */
export function passes(test: FieldTest, actual: number): boolean {
  if (test.operator === 'equal') return actual === test.value;
  return test.operator === 'mask' ? and48(actual, test.value) === test.result : actual !== test.value;
}

export function isAddressTest(test: FieldTest): boolean {
  return test.field.notation === 'mac';
}

export function isVlanTest(test: FieldTest): boolean {
  return test.field === FIELD['mac.vlanId'];
}

export function hasFlag(filter: Filter): boolean {
  return filter.tests.some((test) => test.untaggedOrZero);
}

/** Whether the filter has neither the untagged-or-zero flag nor a VLAN test. */
export function lacksVlanCondition(filter: Filter): boolean {
  return !hasFlag(filter) && !filter.tests.some(isVlanTest);
}

export function describeTest(test: FieldTest): string {
  const { field, operator, value, result } = test;
  const flag = test.untaggedOrZero ? ' (untagged or zero)' : '';
  if (operator !== 'mask')
    return `${field.name} ${operator === 'equal' ? '==' : '!='} ${formatValue(field, value)}${flag}`;
  const show = (bits: number): string | number =>
    field.width > 2 ? formatValue(field, bits) : formatHex(bits, field.width);
  return `${field.name} & ${show(value)} == ${show(result)}${flag}`;
}
