import { guide, rule, structure } from './rule.js';

/** SR-IOV, and filters on the inner address of NVGRE frames. */
export const SRIOV_RULES = {
  'SWITCH-LIFECYCLE': rule(
    'must',
    '6.30',
    guide('oid-nic-switch-create-switch'),
    'the default NIC switch can be created, deleted and created again',
  ),
  'VPORT-LIFECYCLE': rule(
    'must',
    '6.30',
    guide('creating-a-virtual-port'),
    'every VPort advertised for the PF can be created, activated and deleted',
  ),
  'VPORT-LIMIT': rule(
    'must',
    '6.30',
    structure('nic_switch_capabilities'),
    'creating more VPorts than MaxNumVPorts, which counts the default one, is refused',
  ),
  'VPORT-INACTIVE': rule(
    'must',
    '6.30',
    guide('setting-the-parameters-of-a-virtual-port'),
    'a nondefault VPort gets frames only while it is activated and has a filter',
  ),
  'VPORT-PARAMETERS': rule(
    'should',
    '6.30',
    guide('setting-the-parameters-of-a-virtual-port'),
    "changing a VPort's name or processor succeeds, and leaves its state and its filters as they were",
  ),
  'VPORT-ID': rule(
    'must',
    '6.30',
    guide('packet-flow-over-a-virtual-port'),
    'an indication carries the id of the VPort whose filter matched, and the default queue id',
  ),
  'FILTER-MOVE': rule(
    'must',
    '6.30',
    guide('oid-receive-filter-move-filter'),
    'a moved filter leaves its old VPort and works on the new one with all its tests and flags',
  ),
  'SHORT-BUFFER': rule(
    'must',
    '6.30',
    guide('oid-receive-filter-move-filter'),
    'a short buffer for a move, a switch or VPort creation, a VPort deletion or the match count gets INVALID_LENGTH and the size in BytesNeeded',
  ),
  'NVGRE-INNER-MAC': rule(
    'must',
    '6.30',
    guide('supporting-nvgre-in-rss-and-vmq-receive-task-offloads'),
    'once the offload is on, a filter with the GRE flag tests the inner MAC address of an NVGRE frame, with or without an outer tag',
  ),
  'NVGRE-OFFLOAD-STATE': rule(
    'should',
    '6.30',
    guide('querying-and-changing-nvgre-task-offload-state'),
    'offload parameters that turn NVGRE off or leave it unchanged succeed, and once it is off no filter tests the inner frame',
  ),
};
