// Without a witness, a fuzzer could be measured on a fault that nothing reaches.
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { runVectors } from '../../src/session/run.js';
import { SYS_FAULTS } from '../../tools/faults/sys.js';
import { flagged, onVlan, receive, running, witnessVector, type Witnesses } from '../faults/witness-parts.js';
import { copyExamples } from '../host/faulty-miniport.js';
import { cli, scratchFolder } from '../support/cli.js';

const STEPS: Witnesses = {
  'sys-vlan-id': ['vmq', [...running(1, onVlan(2749)), receive({ vlan: { id: 2749 } })]],
  'sys-udp-port': [
    'vmq',
    [
      ...running(1, [flagged, { field: 'udp.destinationPort', equal: 19533 }]),
      receive({ ipv4: {}, udp: { destinationPort: 19533 } }),
    ],
  ],
  'sys-arp-address': [
    'vmq',
    [
      ...running(1, [flagged, { field: 'arp.tpa', equal: '172.22.94.203' }]),
      receive({ arp: { tpa: '172.22.94.203' } }),
    ],
  ],
  'sys-frame-length': ['vmq', [receive({ length: 1187 })]],
  'sys-payload-magic': ['vmq', [receive({ ipv4: {}, udp: {}, payload: '000100002112a442' })]],
  'sys-source-prefix': ['vmq', [receive({ source: '00:50:56:9c:00:01' })]],
};

const scratch = scratchFolder();
const device = [packagePath('native/example-miniport/device')];
let correct: string;

function buildImage(name: string, edits) {
  const folder = join(scratch.path, name);
  copyExamples(folder, edits);
  const flags = ['--sys', '--configuration', 'Release', '-o', `${folder}.sys`];
  const { status, stderr } = cli(['build', join(folder, 'example-miniport'), ...flags]);
  if (status !== 0) throw new Error(stderr);
  return `${folder}.sys`;
}

beforeAll(() => void (correct = buildImage('correct', [])));

test.for(SYS_FAULTS)('$name can be reached', async (fault) => {
  const resultOf = async (target: string) =>
    (await runVectors([witnessVector(fault, STEPS)], { target, device })).results[0];
  expect(await resultOf(buildImage(fault.name, fault.edits))).toMatchObject({ failure: { rule: fault.rule } });
  expect(await resultOf(correct)).toMatchObject({ verdict: 'pass' });
});
