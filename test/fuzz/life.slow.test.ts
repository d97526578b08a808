// Faults that need an event of an adapter's life: each is found, shrunk to what it needs, and saved as a vector that fails.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { actionKeys } from '../../src/vectors/format.js';
import { selectVectors } from '../../src/vectors/select.js';
import { after, before, replace } from '../../tools/faults/fault.js';
import { beforeIndicating, beforeSteering, beforeStoringFilter } from '../../tools/faults/places.js';
import { scratchFolder } from '../support/cli.js';
import { faultBuilder } from '../support/drivers.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const member = before('adapter.h', 'bool low_power;');
const whenOpeningFails = after('adapter.c', 'if (!ring_open(adapter, 0)) {');

/** The fault, its interface, its rule, the steps that the finding has to have, and how many in all. */
const FAULTS = [
  [
    'a burst loses its tags from the third frame on',
    'vmq',
    [
      member('uint32_t in_burst;'),
      replace(
        'life.c',
        'ndc_receive(adapter, frames[i].data',
        'adapter->in_burst = i, ndc_receive(adapter, frames[i].data',
      ),
      before('life.c', 'adapter->life.packets_stay_out = held_by_ndis;')('adapter->in_burst = 0;'),
      beforeIndicating('if (adapter->in_burst >= 2) info.vlan_id = 0;'),
    ],
    { rule: 'BURST-STEERED', needs: ['burst'], most: 1 },
  ],
  [
    'a filter that is set while paused matches nothing',
    'vmq',
    [beforeStoringFilter('if (adapter->life.paused) filter.tests[0] = (filter_test){.value = UINT64_MAX};')],
    { rule: 'RESTART-KEEPS-FILTERS', needs: ['pause', 'setFilter', 'restart', 'receive'], most: 6 },
  ],
  [
    'a ring that ran dry stays so',
    'vmq',
    [
      replace(
        'ring.c',
        'if (adapter->rings[id] != NULL)',
        'if (adapter->rings[id] != NULL && (adapter->rings[id]->buffers_out < 16 || !id))',
      ),
    ],
    { needs: ['burst', 'receive'], most: 7 },
  ],
  [
    'a table entry leaks with each filter',
    'vmq',
    [
      member('uint32_t entries;'),
      beforeStoringFilter('if (slot->id == 0 && ++adapter->entries > 512) return NDIS_STATUS_RESOURCES;'),
    ],
    { rule: 'FILTER-ACCEPTED', needs: ['repeat'], most: 2 },
  ],
  [
    "a VF's VPort never receives",
    'sriov',
    [replace('vf_requests.c', '= TARGET_READY;', '= TARGET_CREATED;')],
    { rule: 'VF-STEERING', needs: ['allocateVf', 'receive'], most: 5 },
  ],
  [
    'a failed allocation at opening is not checked',
    'vmq',
    [whenOpeningFails('__builtin_trap();')],
    { rule: 'DRIVER-CRASH', needs: ['open'], most: 1 },
  ],
  [
    'its host sees a leak when opening fails',
    'vmq',
    [whenOpeningFails('ndc_report_violation(params->events, "HALT-FREES-ALL", "a block is left");')],
    { rule: 'HALT-FREES-ALL', needs: ['open'], most: 1 },
  ],
  [
    'a VF that is refused for want of memory is used up',
    'sriov',
    [
      replace(
        'vf_requests.c',
        'if (adapter->functions[id] == NULL)',
        'if (adapter->functions[id] == NULL && (adapter->switch_vf_count = 0, 1))',
      ),
    ],
    { needs: ['allocateVf'], most: 2 },
  ],
  [
    'the configured address is not programmed',
    'vmq',
    [
      replace(
        'receive.c',
        'destination == ADAPTER_ADDRESS',
        'destination == ADAPTER_ADDRESS && destination >> 8 == 0x0200000000',
      ),
    ],
    { needs: ['open', 'receive'], most: 3 },
  ],
  [
    'a frame of one length is lost',
    'vmq',
    [beforeSteering('if (length == 1021) return;')],
    { needs: ['receive'], most: 4 },
  ],
  [
    'a removal while packets are held crashes',
    'vmq',
    [before('life.c', 'adapter->life.removed = true;')('if (adapter->life.packets_stay_out) __builtin_trap();')],
    { rule: 'DRIVER-CRASH', needs: ['holdPackets', 'surpriseRemoval'], most: 2 },
  ],
] as const;

it.each(FAULTS)('%s', async (name, kind, edits, wanted) => {
  const folder = name.replaceAll(/\W+/g, '-');
  const target = await builder.build({ name: folder, edits });
  const found = new AbortController();
  const { findings } = await fuzz({
    target,
    seed: 1,
    runs: 3000,
    interfaces: [kind],
    out: join(scratch.path, `${folder}-out`),
    signal: found.signal,
    onFinding: () => found.abort(),
  });
  const [{ rule, flaky, vector, file }] = findings;
  expect({ rule, flaky }).toEqual({ rule: 'rule' in wanted ? wanted.rule : rule, flaky: false });
  expect(vector.steps.flatMap(actionKeys)).toEqual(expect.arrayContaining([...wanted.needs]));
  expect(vector.steps.length).toBeLessThanOrEqual(wanted.most);
  expect((await runVectors(selectVectors([file]), { target })).results).toMatchObject([{ failure: { rule } }]);
});
