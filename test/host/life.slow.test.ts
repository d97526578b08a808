import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { FURTHER_KIND } from '../../src/ndis/adapter.js';
import { STATUS } from '../../src/ndis/constants.js';
import { fromSource, type MiniportOptions } from '../../src/session/native.js';
import { NativeTarget } from '../../src/targets/native/target.js';
import { breaks, describeLife, Life } from './life.js';

async function load(defines: string[], options: MiniportOptions = {}): Promise<NativeTarget> {
  const { subject } = await fromSource(packagePath('test/host/life'), options, { defines, coverage: false });
  return NativeTarget.with(subject.library, subject);
}

let target: NativeTarget;

describe('at 6.30', () => {
  beforeAll(async () => void (target = await load([])));
  describeLife(() => target);
});

describe('at 6.20', () => {
  beforeAll(async () => void (target = await load(['MINOR_VERSION=20'])));

  function withLookahead(habit: string, lookahead = 64): string[] {
    const life = new Life(target, habit, { mode: { ndis: '6.20', interface: 'vmq' } });
    life.request({ kind: 'allocateQueue', id: 1, lookahead });
    return life.receive(1).end();
  }

  test('a packet that is split as its queue asks passes, and so does one within the lookahead', () => {
    expect([withLookahead(''), withLookahead('does not split', 128)]).toEqual([[], []]);
  });

  test.for([
    ['does not split', 'not split into two MDLs'],
    ['splits early', 'split before the end of the lookahead'],
    ['names one segment', 'no second segment'],
  ])('a driver that %s is caught', ([habit, text]) => {
    expect(withLookahead(habit)).toEqual(breaks('LOOKAHEAD-SPLIT', text));
  });
});

test('a driver for NDIS 6.1 is not held to the throttle, which came later', async () => {
  const life = new Life(await load(['MINOR_VERSION=1']), 'ignores the throttle', {
    mode: { ndis: '6.20', interface: 'basic' },
  });
  expect([life.burst([0, 0, 0, 0, 0], 4).places, life.end()]).toEqual([[0, 0, 0, 0, 0], []]);
});

describe('at 6.50, with VMQ switched off by the user', () => {
  const keywords = { '*VMQ': 1 };
  beforeAll(async () => void (target = await load(['MINOR_VERSION=50', 'LEAKY_ENTRY'], { keywords: { '*VMQ': '0' } })));

  test("a vector's keyword wins", () => {
    expect([new Life(target).status, new Life(target, '', { keywords }).status]).toEqual([
      STATUS.NOT_SUPPORTED,
      STATUS.SUCCESS,
    ]);
  });

  test('the capabilities of VXLAN are handed over', () => {
    const vxlan = new Life(target, '', { keywords }).adapter.capabilities(FURTHER_KIND.vxlan);
    expect([vxlan.readUInt32LE(0), vxlan.readUInt32LE(4)]).toEqual([1, 4789]);
  });

  test('a DriverEntry that fails and keeps its memory is caught', () => {
    expect(new Life(target, '', { keywords, failAllocation: 2 }).end()).toEqual(
      breaks('INIT-FAILURE-FREES-ALL', 'adapter.c:\\d+: pool memory .* a failed DriverEntry'),
    );
  });
});
