// What a vendor sees when a driver fails.
import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { buildDriver } from '../../src/build/build.js';
import { packagePath } from '../../src/files/package.js';
import { BIN, cli, scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';

const scratch = scratchFolder();
const destination = '02:00:00:00:00:0a';
const RUN = ['run', 'vectors/vmq/vlan.json', '--target', './mydriver.so'];

beforeAll(async () => {
  const source = join(scratch.path, 'source');
  cpSync(packagePath('native/example'), source, { recursive: true });
  cpSync(packagePath('test/cli/keeps_tag.c'), join(source, 'indicate.c'));
  copyFileSync((await buildDriver(source)).library, join(scratch.path, 'mydriver.so'));
  const fields = [
    { field: 'mac.destination', equal: destination },
    { field: 'mac.vlanId', equal: 100 },
  ];
  const steps = [
    { allocateQueue: 1 },
    { setFilter: { id: 1, queue: 1, fields } },
    { completeAllocation: [1] },
    {
      receive: { destination, vlan: { id: 100, priority: 3 }, ipv4: {}, udp: { destinationPort: 5353 } },
      expect: { queue: 1, tag: 'removed', vlanInfo: { id: 100, priority: 3 } },
    },
  ];
  const text = JSON.stringify(vectorFile({ id: 'vmq/vlan/tag-removed', ndis: ['6.30'], steps }));
  scratch.write('vectors/vmq/vlan.json', text.replace('{"receive"', `${'\n'.repeat(40)}$&`));
});

afterEach(() => vi.unstubAllEnvs());

test('a failure gives the place, the rule, the filter, the frame, both outcomes and a command', () => {
  const { status, stdout } = cli(RUN, scratch.path);
  expect(stdout.split('\n\n')[0]).toBe(
    `FAIL vmq/vlan/tag-removed  vectors/vmq/vlan.json:41  step 4, receive
  rule      VLAN-TAG-REMOVED (must, 6.30): a MAC + VLAN filter removes the tag and reports it
  filter 1  queue 1: mac.destination == 02:00:00:00:00:0a and mac.vlanId == 100
  frame     to 02:00:00:00:00:0a, VLAN 100 priority 3, IPv4 UDP port 5353
  expected  queue 1, tag removed, 802.1Q info 100/3
  actual    queue 1, tag still in the data, 802.1Q info 100/3
  rerun     ndis-conform run vectors/vmq/vlan.json --id vmq/vlan/tag-removed --target ./mydriver.so`,
  );
  expect(status).toBe(1);
});

test("the driver's output is shown as text, and kept as it was in the JSON report", () => {
  vi.stubEnv('KEEPS_TAG_NOISY', '1');
  const { stdout, stderr } = cli([...RUN, '--json', 'noisy.json'], scratch.path);
  expect(stdout).toContain('  output    ]]> \\x1b[31m<red>\\x01 ]]> \ufffd\n');
  expect(stdout + stderr).not.toContain('\x1b');
  expect(JSON.parse(readFileSync(join(scratch.path, 'noisy.json'), 'utf8')).results[0].output).toContain(
    '\x1b[31m<red>\x01',
  );
});

test('a finding of the fuzzer has exit status 1', () => {
  const { status, stdout } = cli(
    ['fuzz', '-t', './mydriver.so', '--seed', '1', '--runs', '10', '--interface', 'vmq'],
    scratch.path,
  );
  expect(stdout).toMatch(/Conformance findings:\n {2}[A-Z-]+-TAG-REMOVED {2}reports\/findings\//);
  expect(status).toBe(1);
});

test.skipIf(process.platform === 'win32')('the command that is printed reruns that vector, in the same way', () => {
  const awkward = [
    ['-dash.json', '--target'],
    [`it's "$HOME" é.json`, 'a (b) [c] `d` $e; \\ +?|'],
    ['line\nbreak\x1b.json', 'del\x7f \u2028 \ud800 half'],
    ['ndis630-vmq', 'named like a suite'],
  ];
  for (const [file, id] of awkward) scratch.write(file, vectorFile({ id, steps: WRONG_STEPS }, { id: `other ${id}` }));
  scratch.write('my config.json', {});
  const flags = ['--target', 'model:6.20', '--config', 'my config.json', '--timeout', '9s', '--strict'];
  const first = cli(['run', ...awkward.map(([file]) => `./${file}`), ...flags], scratch.path);
  const blocks = first.stdout.split('\n\n').slice(0, -1);
  expect(blocks).toHaveLength(awkward.length);
  for (const block of blocks) {
    const command = block.split('  rerun     ')[1];
    expect(command).toContain("--ndis 6.20 --target model:6.20 --config 'my config.json' --timeout 9s --strict");
    const script = `ndis-conform() { "$NODE" "$BIN" "$@"; }; ${command}`;
    const env = { ...process.env, NODE: process.execPath, BIN };
    const again = spawnSync('bash', ['-c', script], { cwd: scratch.path, env, encoding: 'utf8' });
    expect(again.stdout.split('\n\n')[0] + again.stderr).toBe(block);
    expect(again.stdout).toContain(': 0 passed, 1 failed in ');
  }
});
