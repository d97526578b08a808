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
    'NDIS creates no VPort past MaxNumVPorts, which counts the default one, and no VF past those of the switch; such a request causes no crash or hang, and costs nothing if it is refused',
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
  'VF-LIFECYCLE': must(
    '6.30',
    guide('handling-oid-nic-switch-allocate-vf-requests'),
    'Handling OID_NIC_SWITCH_ALLOCATE_VF Requests',
    'every VF of the switch can be allocated, given a VPort and freed, also after it was freed before',
  ),
  'VF-ID': must(
    '6.30',
    guide('handling-oid-nic-switch-allocate-vf-requests'),
    'Handling OID_NIC_SWITCH_ALLOCATE_VF Requests',
    'an allocated VF gets a VFId below MaxNumVFs that no other has, and a requestor id',
  ),
  'VF-RESET': must(
    '6.30',
    guide('resetting-a-virtual-function'),
    'Resetting a Virtual Function',
    'resetting an allocated VF succeeds, and leaves the PF and every other VF working',
  ),
  'VF-STEERING': must(
    '6.30',
    guide('virtual-function-initialization-sequence'),
    'Virtual Function Initialization Sequence',
    "a VF's VPort is activated from its creation, and the frames that its filters match go to it and not to the PF",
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
