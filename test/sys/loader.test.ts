import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { testMachine } from './machine.js';

const machine = testMachine();
let device;

beforeAll(() => {
  for (const level of ['O0', 'O2'])
    machine.build('--sys', packagePath('test/sys/probe'), '-o', `${level}.sys`, `--cflag=-${level}`);
  device = machine.buildDevice(packagePath('test/sys/probe/device'));
});

const inspect = (image, ...flags) => machine.report('inspect', image, '--device', device, ...flags);

test.for(['O0', 'O2'])(
  'at %s, inlined instructions give the right results, and each open gets a fresh image',
  async (level) => {
    const { status, modes, miniport } = await inspect(`${level}.sys`);
    expect(miniport.stop).toBeUndefined();
    expect({ status, modes, miniport }).toMatchObject({
      status: 0,
      modes: ['vmq', 'basic'].map((name) => ({ ndis: '6.30', interface: name })),
      miniport: {
        ndis: '6.85',
        violations: [],
        missingKeywords: ['Case'],
        missingImports: ['KeImaginaryVariable', 'NdisMImaginaryService'],
      },
    });
  },
);

const PLACE = 'O2\\.sys\\+0x[\\da-f]+';
const CRASH = '^(segmentation fault|access violation)';

test.for(
  [
    ['a missing function', 'limit', '^the driver called NdisMImaginaryService, which the NDIS host lacks$'],
    ['a missing variable', 'limit', '^the driver used KeImaginaryVariable, which the NDIS host lacks$'],
    ['a privileged instruction', 'limit', `^${PLACE}: the NDIS host cannot run .rdmsr.$`],
    ['a breakpoint', 'limit', `^${PLACE}: the driver hit a breakpoint`],
    ['a register past the mapping', 'limit', `^${PLACE}: this register lies outside`],
    ['registers given to an import', 'limit', `^${PLACE}: passes registers to a function`],
    ['a fast fail', 'violation', `^DRIVER-BUG-CHECK: ${PLACE}: bug check 0x00000139, from a fast fail with code 3$`],
    ['an inlined assertion', 'violation', `^DRIVER-ASSERT: ${PLACE}: assertion failed$`],
    ['a smashed stack', 'violation', '^DRIVER-BUG-CHECK: .*bug check 0x00000(139|0F7)'],
    ['a pointer of junk', 'death', CRASH],
    ['a null pointer, at an instruction that was patched for a register', 'death', CRASH],
    ['a write to constants', 'death', CRASH],
    ['a call of data', 'death', CRASH],
    ['an undefined instruction', 'death', '^illegal instruction'],
    ['a null pointer given to an import', 'death', CRASH],
    ['a crash of the device model', 'limit', `^the device model crashed; .* ${PLACE}$`],
  ].map(([name, by, cause], index) => ({ name, by, cause, number: index + 1 })),
)('$name ends in a $by', async ({ by, cause, number }) => {
  expect(await inspect('O2.sys', '--keyword', `Case=${number}`)).toMatchObject({
    status: 2,
    miniport: { stop: { stage: 'initialize', by, cause: expect.stringMatching(new RegExp(cause)) } },
  });
});

test('a crash fails a run, and a limit does not', async () => {
  const run = (number) =>
    machine.run(
      'run',
      '--id',
      'vmq/tags/priority',
      '--target',
      'O2.sys',
      '--device',
      device,
      '--keyword',
      `Case=${number}`,
    );
  expect(await run(10)).toEqual({
    status: 1,
    output: expect.stringMatching(
      /^(?=[^]*stopped in MiniportInitializeEx)[^]*DRIVER-CRASH[^]*crashed is at O2.sys\+0x/,
    ),
  });
  expect(await run(1)).toEqual({
    status: 2,
    output: expect.stringMatching(/NdisMImaginaryService[^]*not a fault of the driver/),
  });
});
