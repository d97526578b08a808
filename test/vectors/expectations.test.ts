// A vector's own `expect` decides its verdict: each kind passes when right, and fails on the model when wrong.
import { expect, test } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { runVector } from '../../src/runner/run-vector.js';
import { parseVectors } from '../../src/vectors/load.js';
import { vectorFile } from '../support/cli.js';

const destination = '02:00:00:00:00:0a';
const fields = [
  { field: 'mac.destination', equal: destination },
  { field: 'mac.vlanId', equal: 100 },
];
const HIT = { receive: { destination, vlan: { id: 100, priority: 3 } } };
const MISS = { receive: {} };
const CAPABILITIES = { query: 'capabilities' };

const QUEUE = ['vmq', { allocateQueue: 1 }, { setFilter: { id: 1, queue: 1, fields } }, { completeAllocation: [1] }];
const CLEARED = [...QUEUE, { clearFilter: 1 }];
const CLOSED = ['vmq', { setPacketFilter: [] }];
const VPORT = [
  'sriov',
  { createSwitch: true },
  { createVPort: 1 },
  { activateVPort: 1 },
  { setFilter: { id: 1, vport: 1, fields } },
];
const HOLDING = ['coalescing', { setFilter: { id: 1, maxCoalescingDelay: 50, fields } }, HIT];
const SHORT = { clearFilter: 1, malformed: { length: 8 } };
const ANOTHER = { allocateQueue: 2 };

function attempt([name, ...before], step, expected) {
  const text = JSON.stringify(vectorFile({ interface: name, steps: [...before, { ...step, expect: expected }] }));
  return runVector(new ModelTarget('6.30'), parseVectors(text, 'f')[0], '6.30');
}

test.each([
  [{ queue: 0 }, { queue: 1 }, QUEUE, HIT],
  [{ vport: 0 }, { vport: 1 }, VPORT, HIT],
  ['dropped', { queue: 0 }, QUEUE, MISS],
  [{ queue: 0 }, 'dropped', CLOSED, MISS],
  ['held', 'dropped', CLOSED, MISS],
  [{ tag: 'kept' }, { tag: 'removed' }, QUEUE, HIT],
  [{ vlanInfo: { id: 101 } }, { vlanInfo: { id: '0x64' } }, QUEUE, HIT],
  [{ vlanInfo: { priority: 0 } }, { vlanInfo: { priority: 3 } }, QUEUE, HIT],
  [{ filterId: 1 }, { filterId: 0 }, QUEUE, HIT],
  [{ anyOf: [{ queue: 0 }, 'dropped'] }, { anyOf: ['dropped', { queue: 1 }] }, QUEUE, HIT],
  ['held', { queue: 0, released: 1 }, HOLDING, MISS],
  [{ queue: 0 }, 'held', HOLDING, HIT],
  [{ released: 0 }, { released: 1 }, HOLDING, MISS],
  [{ released: 1 }, { released: 0 }, HOLDING, { advance: 49 }],
  [{ released: 0 }, { released: 1 }, HOLDING, { advance: 50 }],
  [{ vlanInfo: { id: 5 } }, { vlanInfo: { id: 100 } }, HOLDING, { advance: 50 }],
  [{ released: 0 }, { released: 1 }, HOLDING, { clearFilter: 1 }],
  [2, 1, HOLDING, { query: 'matchCount' }],
  [[2, 9], [0, 1], HOLDING, { query: 'matchCount' }],
  ['failure', 'success', QUEUE, ANOTHER],
  ['notSupported', 'any', QUEUE, ANOTHER],
  ['success', 'failure', QUEUE, SHORT],
  ['invalidParameter', 'invalidLength', QUEUE, SHORT],
  [{ status: 'failure', bytesNeeded: [0, 15] }, { status: 'failure', bytesNeeded: 16 }, QUEUE, SHORT],
  [{ dmaStopped: false }, { dmaStopped: true }, CLEARED, { freeQueue: 1 }],
  [{ dmaStopped: true }, { dmaStopped: false }, QUEUE, ANOTHER],
  [{ queueState: { QueueId: 2 } }, { queueState: { QueueId: 1, 'Header.Size': 16 } }, CLEARED, { freeQueue: 1 }],
  [{ queueState: {} }, {}, QUEUE, ANOTHER],
  [{ bytesRead: [0, 15] }, { bytesRead: 'withinBuffer' }, QUEUE, { clearFilter: 1 }],
  [{ bytesWritten: 4 }, { bytesWritten: 8 }, HOLDING, { query: 'matchCount' }],
  ['success', 'failure', QUEUE, { unknownRequest: { oid: '0x00017f00', type: 'query' } }],
  [{ 'Header.Type': 129 }, { 'Header.Type': 128 }, QUEUE, CAPABILITIES],
  [
    { EnabledQueueTypes: { lacks: ['VM_QUEUES_ENABLED'] } },
    { EnabledQueueTypes: { has: ['VM_QUEUES_ENABLED'] } },
    QUEUE,
    CAPABILITIES,
  ],
  [{ EnabledQueueTypes: { has: ['VM_QUEUES_ENABLED'] } }, { EnabledQueueTypes: 0 }, HOLDING, CAPABILITIES],
  [{ NumQueues: { above: 'NumQueues' } }, { NumQueues: { atLeast: 'NumQueues' } }, QUEUE, CAPABILITIES],
  [{ MaxNumSwitches: { atLeast: 2 } }, { MaxNumSwitches: { above: 0 } }, VPORT, { query: 'switchCapabilities' }],
])('%j fails where %j passes', (wrong, right, setting, step) => {
  expect(attempt(setting, step, right)).toEqual({ verdict: 'pass', exercised: expect.any(Boolean) });
  // No rule is named, since the model broke none.
  expect(attempt(setting, step, wrong)).toMatchObject({
    verdict: 'fail',
    failure: { step: setting.length, rule: null },
  });
});
