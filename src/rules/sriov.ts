import { FILTER_PAGE, guide, must, rule } from './rule.js';

/** SR-IOV, and filters on the inner address of NVGRE frames. */
export const SRIOV_RULES = {
  'SWITCH-LIFECYCLE': must(
    '6.30',
    guide('oid-nic-switch-create-switch'),
    'Remarks',
    'the default NIC switch can be created and deleted',
  ),
  'SWITCH-RECREATE': rule(
    'should',
    '6.30',
    guide('deleting-a-nic-switch'),
    'a switch that was deleted can be created again, and works as the first did; the pages delete it only before a halt',
  ),
  'VPORT-LIFECYCLE': must(
    '6.30',
    guide('oid-nic-switch-create-vport'),
    'OID_NIC_SWITCH_CREATE_VPORT',
    'every VPort advertised for the PF can be created, activated and deleted',
  ),
  'VPORT-LIMIT': rule(
    'robustness',
    '6.30',
    guide('creating-a-virtual-port'),
    'NDIS creates no VPort past MaxNumVPorts, which counts the default one; such a request causes no crash or hang, and costs nothing if it is refused',
  ),
  'VPORT-INACTIVE': must(
    '6.30',
    guide('setting-the-parameters-of-a-virtual-port'),
    'Setting the Parameters of a Virtual Port',
    'a nondefault VPort gets frames only while it is activated and has a filter',
  ),
  'VPORT-PARAMETERS': rule(
    'should',
    '6.30',
    guide('setting-the-parameters-of-a-virtual-port'),
    "changing a VPort's name or processor succeeds, and leaves its state and its filters as they were",
  ),
  'VPORT-ID': must(
    '6.30',
    guide('packet-flow-over-a-virtual-port'),
    'Packet Flow over a Virtual Port',
    'an indication carries the id of the VPort whose filter matched, and the default queue id',
  ),
  'FILTER-MOVE': must(
    '6.30',
    guide('oid-receive-filter-move-filter'),
    'Remarks',
    'a moved filter leaves its old VPort and works on the new one with all its tests and flags',
  ),
  'SHORT-BUFFER': must(
    '6.30',
    guide('oid-receive-filter-move-filter'),
    'Return Status Codes',
    'a short buffer for a move, a switch creation or a VPort deletion gets INVALID_LENGTH and the size in BytesNeeded',
  ),
  'SHORT-BUFFER-ADVISED': rule(
    'should',
    '6.30',
    guide('oid-nic-switch-create-vport'),
    'a short buffer for a VPort creation, which NDIS checks first, or for the match count gets INVALID_LENGTH and the size in BytesNeeded',
  ),
  'NVGRE-INNER-MAC': must(
    '6.30',
    FILTER_PAGE,
    'Members: Flags',
    'once the offload is on, a filter with the GRE flag tests the inner MAC address of an NVGRE frame, with or without an outer tag',
  ),
  'NVGRE-OFFLOAD-STATE': rule(
    'should',
    '6.30',
    guide('querying-and-changing-nvgre-task-offload-state'),
    'offload parameters that turn NVGRE on or off or leave it unchanged succeed, and once it is off no filter tests the inner frame',
  ),
};
