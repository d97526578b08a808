// Faults that need a rare value or a long history. They measure a fuzzer, so none may be chosen or changed to suit one.
import { after, before, deep, replace, type Fault } from './fault.js';
import {
  beforeComparing,
  beforeIndicating,
  beforeMovingFilter,
  beforeSteering,
  beforeStoringFilter,
  duringReset,
} from './places.js';

export const DEEP_FAULTS: readonly Fault[] = [
  deep(
    'last-slot',
    'FILTER-MATCH',
    'the filter in the last slot of the table is never tried',
    replace('receive.c', 'i < FILTER_SLOTS', 'i < FILTER_SLOTS - 1'),
  ),
  deep(
    'reused-slot',
    'FILTER-MATCH',
    "a filter in a slot that was cleared inherits the old one's untagged-or-zero flag",
    beforeStoringFilter('if (slot->id == 0) filter.untagged_or_zero |= slot->untagged_or_zero;'),
  ),
  deep(
    'one-vlan-id',
    'FIELD-VLAN-ID',
    'no test of the VLAN id passes on VLAN 1371',
    beforeComparing('if (test->field == FRAME_MAC_VLAN_ID && actual == 1371) return false;'),
  ),
  deep(
    'one-udp-port',
    'FIELD-UDP-PORT',
    'no test of the UDP port passes on port 28417',
    beforeComparing('if (test->field == FRAME_UDP_DESTINATION_PORT && actual == 28417) return false;'),
  ),
  deep(
    'mac-hash-collision',
    'TEST-EQUAL',
    'destination addresses are compared by a 16-bit hash',
    before(
      'filter.c',
      'static bool test_passes(',
    )(`static uint16_t hash(uint64_t address) {
      address *= 0x9E3779B97F4A7C15ull;
      return (uint16_t)((address ^ address >> 32) * 0x9E3779B97F4A7C15ull >> 48);
    }`),
    beforeComparing(`if (test->field == FRAME_MAC_DESTINATION && test->comparison == FILTER_EQUAL)
      return hash(actual) == hash(test->value);`),
  ),
  deep(
    'last-queue',
    'FILTER-MATCH',
    "the last queue's frames are indicated on the default queue",
    beforeIndicating('info.queue_id %= MAX_QUEUES;'),
  ),
  deep(
    'second-move',
    'FILTER-MOVE',
    "a filter's second move leaves it matching nothing",
    after('filter.h', 'uint32_t vport_id;')('uint32_t moves;'),
    beforeMovingFilter('if (++filter->moves == 2) filter->tests[0] = (filter_test){.value = UINT64_MAX};'),
  ),
  deep(
    'reset-with-full-table',
    'RESET-KEEPS-FILTERS',
    'a reset while every slot is taken leaves the first filter matching nothing',
    duringReset(`if (filter_free_slot(&adapter->filters, FILTER_SLOTS) == NULL)
      adapter->filters.slots[0].tests[0] = (filter_test){.value = UINT64_MAX};`),
  ),
  deep(
    'one-arp-address',
    'FIELD-ARP',
    "no test of ARP's target address passes on 10.83.197.41",
    beforeComparing('if (test->field == FRAME_ARP_TPA && actual == 0x0A53C529) return false;'),
  ),
  deep(
    'count-wraps',
    'COALESCE-COUNT',
    'the match count wraps around after 255',
    replace('coalescing.c', 'state->match_count++;', 'state->match_count = (uint8_t)(state->match_count + 1);'),
  ),
  deep(
    'one-frame-length',
    'INDICATION-INTACT',
    'the last byte is cut off a frame that arrives with 1021',
    beforeIndicating('if (length == 1021) untagged_length--;'),
  ),
  deep(
    'payload-magic-memcmp',
    'FILTER-MATCH',
    "a filter's frame is lost if memcmp finds DHCP's magic cookie at offset 56",
    beforeSteering('if (length >= 60 && memcmp(bytes + 56, "\\x63\\x82\\x53\\x63", 4) == 0) return;'),
  ),
  deep(
    'source-magic-bytewise',
    'FILTER-MATCH',
    "a filter's frame is lost if it is from 00:15:5d:a7:…, which is compared a byte at a time",
    beforeSteering('if (bytes[6] == 0x00 && bytes[7] == 0x15 && bytes[8] == 0x5D && bytes[9] == 0xA7) return;'),
  ),
];
