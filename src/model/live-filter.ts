import { FIELD } from '../ndis/fields.js';
import { hasFlag, isAddressTest, isVlanTest, type FieldTest, type Filter } from '../ndis/filter.js';
import type { NdisVersion } from '../ndis/versions.js';
import type { RuleId } from '../rules/catalogue.js';

export const MAX_VLAN_ID = 4094;

/** The low bits of an address, which unlike all 48 make an integer that is quick to compare. */
export function addressKey(address: number): number {
  return address & 0x3fffffff;
}

/** A filter that a driver has accepted, with what the rules need to know about it worked out once. */
export class LiveFilter {
  readonly vlanTests: readonly FieldTest[];
  readonly otherTests: readonly FieldTest[];
  readonly flagged: boolean;
  readonly flagOnAddress: boolean;
  readonly hasAddressTest: boolean;
  /** The rule by which a match has its tag removed, if there is one. */
  readonly removal: RuleId | undefined;
  /** The destination that the filter is tied to, or -1. */
  readonly destination: number;
  /** Its {@link addressKey}, or -1. Most filters are ruled out by this alone. */
  readonly key: number;

  /** @param since How long the adapter's history was when the filter was set. */
  constructor(
    readonly filter: Filter,
    ndis: NdisVersion,
    readonly since = 0,
  ) {
    this.vlanTests = filter.tests.filter(isVlanTest);
    this.otherTests = filter.tests.filter((test) => !isVlanTest(test));
    this.flagged = hasFlag(filter);
    this.flagOnAddress = filter.tests.some((test) => test.untaggedOrZero && isAddressTest(test));
    this.hasAddressTest = filter.tests.some(isAddressTest);
    const tie = filter.tests.find((test) => test.field === FIELD['mac.destination'] && test.operator === 'equal');
    this.destination = tie?.value ?? -1;
    this.key = tie ? addressKey(tie.value) : -1;
    this.removal = undefined;
    if (ndis === '6.30' && this.hasAddressTest && !this.flagged && !filter.gre) {
      if (this.vlanTests.length === 0) this.removal = 'MAC-ONLY-TAG-REMOVED';
      else if (this.vlanTests.some(isOrdinaryVlanTest)) this.removal = 'VLAN-TAG-REMOVED';
    }
  }

  /** Whether the VLAN condition is one of those that the pages do not define. */
  get oddVlanCondition(): boolean {
    if (this.vlanTests.length === 0) return this.flagged && !this.flagOnAddress;
    const oddId = this.vlanTests.some((test) => test.operator === 'equal' && !isOrdinaryVlanTest(test));
    return this.flagged || !this.hasAddressTest || oddId;
  }
}

export function isOrdinaryVlanTest(test: FieldTest): boolean {
  return test.operator === 'equal' && test.value >= 1 && test.value <= MAX_VLAN_ID;
}
