import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { FRAME, Probe, start } from './probe.js';

const probe = new Probe();
const times = <T>(count: number, item: T): T[] => Array.from({ length: count }, () => item);

describe.concurrent('the PCI function', () => {
  const ADDRESS = 'is 52:54:00:12:34:56';

  test.for([
    ['igb', '8086:10c9, command 7', 'BAR 0 has 0x20000 bytes', '10 messages', 'extended capability 1', ADDRESS],
    ['e1000', '8086:100e', 'BAR 1 has 0x40 ports', ': 0 messages', ADDRESS],
    ['virtio-net-pci', 'MSI-X is on', 'BAR 4 has 0x4000 bytes, 64 bits wide', `BAR 0 ${ADDRESS}`, `BAR 4 ${ADDRESS}`],
    [
      'virtio-net-pci,vectors=0,mac=02:00:00:00:00:07',
      ': 0 messages',
      'BAR 0 is 02:00:00:00:00:07',
      '1 answered at once',
    ],
    ['rtl8139', 'BAR 0 has 0x100 ports', `BAR 0 ${ADDRESS}`, `BAR 1 ${ADDRESS}`],
    ['vmxnet3', '15ad:07b0', '25 messages', `BAR 1 ${ADDRESS}`],
  ])('of %s is what the driver sees', async ([device, ...lines]) => {
    const inspection = start(['inspect', probe.library, '--device', `qemu:${device}`], { NDC_DEBUG_PRINT: '1' });
    const { status, output } = await inspection.ended;
    for (const line of lines) expect(output).toContain(line);
    expect(status).toBe(0);
  });
});

describe.concurrent('frames', () => {
  const lost = { ...FRAME, expect: 'dropped' };
  const life = [
    // The moderation timer holds back the interrupt of each but the first.
    times(40, FRAME),
    // QEMU would keep these for later.
    [{ pause: true }, lost, lost, { restart: true }, FRAME],
    [{ setPacketFilter: [] }, lost, lost, { setPacketFilter: ['promiscuous'] }, FRAME],
    [{ setPacketFilter: [] }, lost],
    [FRAME],
    [{ burst: { times: 600, frames: [{ destination: '02:00:00:00:00:0a', length: 300 }] } }, FRAME],
    [{ holdPackets: true }, ...times(15, FRAME), { receive: FRAME.receive }, { returnPackets: 'inOrder' }, FRAME],
    [{ link: 'down' }, { link: 'up' }, FRAME],
    [{ link: 'down' }],
    [{ power: 'D3' }, lost, { power: 'D0' }, FRAME],
    [FRAME, { surpriseRemoval: true }],
    [{ receive: '02 00 00 00 00 0a 02 00 00 00 00 01 81 00 01', expect: 'dropped' }, FRAME],
  ];

  test.for([
    ['e1000', ''],
    ['e1000', 'acknowledges every other time'],
    ['e1000', 'receives into pool'],
    ['e1000e', ''],
    ['e1000e', 'takes the line'],
  ])('arrive through %s, once and in their own step: %s', async ([device, habit]) => {
    expect(await probe.verdicts(device, life, { habit })).toEqual(times(life.length, 'pass'));
  });

  test('a driver that spins on memory has its writes carried out', async () => {
    expect(await probe.verdicts('e1000', [[FRAME]], { habit: 'spins on memory' })).toEqual(['pass']);
  });

  test('are steered by igb for the example', async () => {
    const target = ['-t', packagePath('native/example-igb'), '--device', 'qemu:igb'];
    const { status, output } = await start(['run', packagePath('vectors/vmq/stopped.json'), ...target]).ended;
    expect(output).toContain('Tested: vmq');
    expect(status).toBe(0);
  });
});

describe.concurrent('a driver that', () => {
  test.for([
    ['points at the end of a buffer', /^error: .*intel\.c:\d+: the device's DMA.* writes outside the memory/],
    ['points at the next page', /^error: .*the device's DMA.* reaches outside the memory/],
    ['points at zero', /^error: .*reaches outside the memory .* page 0x0$/],
    ['points above all memory', /^error: .*reaches outside the memory .* 0x100[0-9a-f]{8}$/],
    ['sends from nowhere', /^error: .*reaches outside the memory .* page 0x500000$/],
    ['frees a posted buffer', /^error: .*reaches memory that the driver has freed/],
  ] as const)('%s meets a limit, in each vector', async ([habit, verdict]) => {
    const verdicts = await probe.verdicts('e1000', times(2, [FRAME, { setPacketFilter: [] }]), { habit });
    expect(verdicts).toEqual(times(2, expect.stringMatching(verdict)));
  });

  test('posts a buffer too early breaks PACKET-OWNERSHIP', async () => {
    const frames = times(20, FRAME).map((step, index) => ({ ...step, receive: { length: 60 + index } }));
    const verdicts = await probe.verdicts('e1000', [[{ holdPackets: true }, ...frames]], {
      habit: 'posts a buffer too early',
    });
    expect(verdicts).toEqual([expect.stringMatching(/^fail: PACKET-OWNERSHIP/)]);
  });

  test.for([
    ['waits for a bit in vain', 'nothing ends this wait'],
    ['never acknowledges', 'keeps its interrupt line raised'],
  ])('%s is given up on', async ([habit, cause]) => {
    const { status, output } = await probe.start('e1000', [[FRAME]], { habit }).ended;
    expect(output).toContain(cause);
    expect(status).toBe(2);
  });
});
