import { FIELD_PAGE, guide, must, page } from './rule.js';

/** The untagged-or-zero flag, filters with no VLAN condition, and tags. */
export const VLAN_RULES = {
  'FLAG-ADMITS': must(
    'both',
    FIELD_PAGE,
    'Members: Flags',
    'with the untagged-or-zero flag, a filter matches untagged frames and frames with VLAN id 0',
  ),
  'FLAG-EXCLUDES': must(
    'both',
    guide('setting-a-vmq-filter'),
    'Setting a Filter on a Receive Queue',
    'with the untagged-or-zero flag, a filter matches no frame with a nonzero VLAN id',
  ),
  'MAC-ONLY-REFUSED': must(
    '6.20',
    FIELD_PAGE,
    'Remarks',
    'a filter with neither the untagged-or-zero flag nor a VLAN test is refused',
  ),
  'MAC-ONLY-ANY-VLAN': must(
    '6.30',
    FIELD_PAGE,
    'Remarks',
    'an accepted MAC filter with neither the flag nor a VLAN test matches on any VLAN',
  ),
  'MAC-ONLY-TAG-REMOVED': must(
    '6.30',
    FIELD_PAGE,
    'Remarks',
    'an accepted MAC filter with neither the flag nor a VLAN test removes the tag and reports it',
  ),
  'VLAN-TAG-REMOVED': must('6.30', FIELD_PAGE, 'Remarks', 'a MAC + VLAN filter removes the tag and reports it'),
  'VLAN-INFO': must(
    'both',
    page('ddi/nblinfo/ne-nblinfo-ndis_net_buffer_list_info'),
    'Constants: Ieee8021QNetBufferListInfo',
    "a tag's id and priority reach NDIS unaltered, in the data or in the 802.1Q info, and no tag is invented",
  ),
};
