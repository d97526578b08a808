// A fault for each rule about virtual functions.
import { before, ordinary, remove, replace, type Fault } from './fault.js';

export const VF_FAULTS: readonly Fault[] = [
  ordinary(
    'vf-keeps-deleted-vport',
    'VF-LIFECYCLE',
    'a VF cannot be freed once it has had a VPort',
    remove('switch_requests.c', 'vf_detach_vport(adapter, params.VPortId);'),
  ),
  ordinary(
    'vf-ids-from-one',
    'VF-ID',
    'the VFId that is returned counts from 1',
    replace('vf_requests.c', 'params.VFId = id;', 'params.VFId = id + 1;'),
    replace('vf_requests.c', 'while (find_vf(adapter, id)', 'while (find_vf(adapter, id + 1u)'),
    before('vf_requests.c', 'return id < MAX_VFS ?')('id--;'),
    replace('vf_requests.c', 'functions[params.VFId] = NULL', 'functions[params.VFId - 1] = NULL'),
  ),
  ordinary(
    'vf-reset-stops-all-vfs',
    'VF-RESET',
    'resetting one VF stops the VPorts of all',
    before(
      'vf_requests.c',
      'return find_vf(adapter, params.VFId) != NULL ?',
    )(`for (uint32_t id = 0; id < MAX_VFS; id++) {
      const virtual_function *vf = adapter->functions[id];
      if (vf != NULL && vf->vport_id != 0) adapter->vports[vf->vport_id] = TARGET_CREATED;
    }`),
  ),
  ordinary(
    'vf-vport-waits-for-activation',
    'VF-STEERING',
    "a VF's VPort waits to be activated, as one on the PF does",
    replace('vf_requests.c', '= TARGET_READY;', '= TARGET_CREATED;'),
  ),
];
