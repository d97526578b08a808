// The mistakes that a first implementation is likeliest to make.
import { before, ordinary, remove, replace, type Fault } from './fault.js';
import { afterDecodingTest, beforeIndicating } from './places.js';

const inHostOrder = (width: 'Short' | 'Long', ...fields: string[]): string =>
  `if (${fields.map((field) => `test->field == ${field}`).join(' || ')}) {
    test->value = element->FieldValue.Field${width}Value;
    test->result = element->ResultValue.Result${width}Value;
  }`;

export const BASIC_FAULTS: readonly Fault[] = [
  ordinary(
    'swapped-byte-order',
    'BYTE-ORDER',
    'every 16-bit and 32-bit value is read in host order',
    afterDecodingTest(
      inHostOrder(
        'Short',
        'FRAME_MAC_PROTOCOL',
        'FRAME_MAC_VLAN_ID',
        'FRAME_ARP_OPERATION',
        'FRAME_UDP_DESTINATION_PORT',
      ),
    ),
    afterDecodingTest(inHostOrder('Long', 'FRAME_ARP_SPA', 'FRAME_ARP_TPA')),
  ),
  ordinary(
    'vlan-id-host-order',
    'VLAN-ID-BYTE-ORDER',
    'the VLAN id alone is read in host order',
    afterDecodingTest(inHostOrder('Short', 'FRAME_MAC_VLAN_ID')),
  ),
  ordinary(
    'mask-ignored',
    'TEST-MASK-EQUAL',
    'MaskEqual compares the whole field with the result',
    replace('filter.c', '(actual & test->value) == test->result', 'actual == test->result'),
  ),
  ordinary(
    'tag-left-in',
    'VLAN-TAG-REMOVED',
    'the tag is reported but stays in the data',
    beforeIndicating('memcpy(adapter->indication, bytes, untagged_length = length);'),
  ),
  ordinary(
    'flag-ignored',
    'FLAG-EXCLUDES',
    'the untagged-or-zero flag has no effect on matching',
    remove('filter.c', 'if (filter->untagged_or_zero && fields->value[FRAME_MAC_VLAN_ID] != 0)\n        return false;'),
  ),
  ordinary(
    'or-for-and',
    'FILTER-AND',
    'a filter matches if any one of its tests passes',
    replace(
      'filter.c',
      'if (!test_passes(&filter->tests[i], fields))\n            return false;\n    }\n    return true;',
      'if (test_passes(&filter->tests[i], fields)) return true; } return false;',
    ),
  ),
  ordinary(
    'crash-on-ipv4-options',
    'DRIVER-CRASH',
    'an IPv4 header with options causes a write through a null pointer',
    before(
      'frame.c',
      'if (header_length < IPV4_MIN_HEADER_LENGTH)',
    )('if (header_length > IPV4_MIN_HEADER_LENGTH) { volatile int *volatile nowhere = NULL; *nowhere = 1; }'),
  ),
  ordinary(
    'hang-on-hop-by-hop',
    'DRIVER-HANG',
    'the loop that skips an IPv6 hop-by-hop header never ends',
    before('frame.c', 'uint32_t end = IPV6_HEADER_LENGTH')('for (volatile uint8_t next = ip.bytes[6]; next == 0;) {}'),
  ),
];
