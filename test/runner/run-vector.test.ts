import { expect, it } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { runVector } from '../../src/runner/run-vector.js';
import { parseVectors } from '../../src/vectors/load.js';
import { vectorFile } from '../support/cli.js';

/** The model, with no queue property advertised. */
function withoutProperties() {
  const model = new ModelTarget();
  return {
    takeEvents: () => model.takeEvents(),
    open(mode) {
      const adapter = model.open(mode);
      const capabilities = adapter.capabilities.bind(adapter);
      return Object.assign(adapter, {
        capabilities: (kind) => (kind === 1 ? capabilities(kind).fill(0, 20, 24) : capabilities(kind)),
      });
    },
  };
}

it.each([
  ['CAPS-VMQ', 'VM_QUEUE_SUPPORTED'],
  ['CAPS-630-PROPERTIES', 'DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED'],
])('of the rules that one step breaks, reports the one that the vector names: %s', (rule, flag) => {
  const [vector] = parseVectors(
    JSON.stringify(vectorFile({ rules: [rule], steps: [{ query: 'capabilities' }] })),
    'v.json',
  );
  expect(runVector(withoutProperties(), vector, '6.30').failure).toMatchObject({
    rule,
    expected: `SupportedQueueProperties has ${flag}`,
  });
});
