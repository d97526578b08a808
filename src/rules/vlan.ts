import { FIELD_PAGE, rule } from './rule.js';

/** The untagged-or-zero flag, filters with no VLAN condition, and tags. */
export const VLAN_RULES = {
  'FLAG-ADMITS': rule(
    'must',
    'both',
    FIELD_PAGE,
    'with the untagged-or-zero flag, a filter matches untagged frames and frames with VLAN id 0',
  ),
  'FLAG-EXCLUDES': rule(
    'must',
    'both',
    FIELD_PAGE,
    'with the untagged-or-zero flag, a filter matches no frame with a nonzero VLAN id',
  ),
  'MAC-ONLY-REFUSED': rule(
    'must',
    '6.20',
    FIELD_PAGE,
    'a filter with neither the untagged-or-zero flag nor a VLAN test is refused',
  ),
  'MAC-ONLY-ANY-VLAN': rule(
    'must',
    '6.30',
    FIELD_PAGE,
    'an accepted MAC filter with neither the flag nor a VLAN test matches on any VLAN',
  ),
  'MAC-ONLY-TAG-REMOVED': rule(
    'must',
    '6.30',
    FIELD_PAGE,
    'an accepted MAC filter with neither the flag nor a VLAN test removes the tag and reports it',
  ),
  'VLAN-TAG-REMOVED': rule('must', '6.30', FIELD_PAGE, 'a MAC + VLAN filter removes the tag and reports it'),
  'VLAN-INFO': rule(
    'must',
    'both',
    FIELD_PAGE,
    "a tag's id and priority reach NDIS unaltered, in the data or in the 802.1Q info, and no tag is invented",
  ),
};
