import { describe, expect, it } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import { decodeRequest } from '../../src/ndis/decode.js';
import { A, filterOn, HIT, play, RUNNING_QUEUE, tampered, vectorOf } from '../support/tampering.js';

const model = (choices = {}) => new ModelTarget('6.30', choices);
const SRIOV = { interface: 'sriov' };
const PROBE = { receive: HIT, expect: { queue: 1 } };

describe('a target that declares no features', () => {
  it.each([
    [[{ pause: true }], 'pause and restart'],
    [[{ burst: { frames: [{}] } }], 'bursts'],
    [[{ holdPackets: true }], 'holding packets back'],
    [[{ link: 'down' }], 'a link that can go down'],
    [[{ surpriseRemoval: true }], 'surprise removal'],
    [[{ repeat: { times: 2, steps: [{ reset: true, failAllocation: 1 }] } }], 'failing an allocation'],
    [[{ open: { keywords: { '*VMQ': 0 } } }], "a vector's keywords"],
    [[{ power: 'D3' }, { receive: {} }], 'sleep under this interface'],
    [[{ enableNvgre: true, expect: { offloadStatus: true } }], 'the offload status indication'],
  ])('skips %j', (steps, lacked) => {
    expect(play(model({ features: 'undeclared' }), steps)).toMatchObject({
      verdict: 'skip',
      reason: `the target does not offer ${lacked}`,
    });
  });

  it.each([
    [[{ power: 'D3' }, { power: 'D0' }], {}],
    [[{ createSwitch: true }, { allocateVf: 1 }], SRIOV],
    [[{ createSwitch: true }, { fill: 'vfs' }], SRIOV],
  ])('is tried with %j, and skipped if it refuses', (steps, keys) => {
    const verdicts = ['undeclared', 'undeclaredAndLacking'].map(
      (features) => play(model({ features }), steps, keys).verdict,
    );
    expect(verdicts).toEqual(['pass', 'skip']);
  });

  it('has no VF just because it succeeds at every request', () => {
    const request = (adapter) => (raw) =>
      raw.oid === OID.NIC_SWITCH_ALLOCATE_VF ? STATUS.SUCCESS : adapter.request(raw);
    const steps = [{ createSwitch: true }, { allocateVf: 1 }];
    const [undeclared, declared] = ['undeclared', 'all'].map((features) =>
      play(
        tampered((adapter) => ({ request: request(adapter) }), { features }),
        steps,
        SRIOV,
      ),
    );
    expect([undeclared.verdict, declared.failure.rule]).toEqual(['skip', 'VF-ID']);
  });
});

describe('a failing allocation', () => {
  /** Keeps the OIDs that each adapter is sent. */
  function watched(choices = {}) {
    const adapters = [];
    const calls = (adapter) => {
      const oids = [];
      adapters.push(oids);
      return { request: (raw) => (oids.push(raw.oid), adapter.request(raw)) };
    };
    return { adapters, target: tampered(calls, choices) };
  }
  const countsOf = (adapters, oid) => adapters.map((oids) => oids.filter((each) => each === oid).length);

  it('is tried at each number until none fails, and a refused request is sent again', () => {
    const { adapters, target } = watched();
    const steps = RUNNING_QUEUE.with(1, { ...RUNNING_QUEUE[1], failAllocation: 'each' });
    expect(play(target, [...steps, PROBE]).verdict).toBe('pass');
    expect(countsOf(adapters, OID.RECEIVE_FILTER_SET_FILTER)).toEqual([2, 2, 1]);
  });

  it('has a queue built again before its allocation is completed again', () => {
    const { adapters, target } = watched();
    expect(
      play(target, [...RUNNING_QUEUE.with(2, { completeAllocation: [1], failAllocation: 1 }), PROBE]).verdict,
    ).toBe('pass');
    expect(countsOf(adapters, OID.RECEIVE_FILTER_ALLOCATE_QUEUE)).toEqual([2]);
  });

  it.each([[{ open: {} }], [{ reset: true }], [{ power: 'D3' }], [{ receive: {}, expect: { queue: 0 } }]])(
    'may be refused or coped with at %j',
    (step) => {
      const steps = [
        { ...step, failAllocation: 'each' },
        ...(step.power ? [{ power: 'D0' }] : []),
        ...RUNNING_QUEUE,
        PROBE,
      ];
      expect(['refuse', 'cope'].map((noMemory) => play(model({ noMemory }), steps).verdict)).toEqual(['pass', 'pass']);
    },
  );

  it('fails a driver that then reports success and does nothing, and names the allocation', () => {
    const request = (adapter) => (raw) => (adapter.request(raw), STATUS.SUCCESS);
    const steps = RUNNING_QUEUE.with(1, { ...RUNNING_QUEUE[1], failAllocation: 'each' });
    const { failure } = play(
      tampered((adapter) => ({ request: request(adapter) })),
      [...steps, PROBE],
      { rules: ['ALLOCATION-FAILURE'] },
    );
    expect(failure).toMatchObject({
      rule: 'ALLOCATION-FAILURE',
      step: 4,
      when: 'allocation 1 of step 2 was made to fail (the memory for a request)',
    });
  });
});

describe('a repeat', () => {
  const cycle = (times, vary) => ({
    repeat: {
      times,
      vary,
      steps: [
        filterOn({ queue: 1 }, 4093),
        { receive: { destination: A, vlan: { id: 4093 } }, expect: { queue: 1, vlanInfo: { id: 4093 } } },
        { clearFilter: 1 },
      ],
    },
  });
  const QUEUE = [{ allocateQueue: 1 }, { completeAllocation: [1] }];

  it('varies addresses and VLANs alike in tests, frames and expectations', () => {
    const seen = [];
    const request = (adapter) => (raw) => {
      const { filter } = decodeRequest(raw, { ndis: '6.30', interface: 'vmq' });
      if (filter) seen.push(filter.tests.map(({ value }) => value));
      return adapter.request(raw);
    };
    expect(
      play(
        tampered((adapter) => ({ request: request(adapter) })),
        [...QUEUE, cycle(3, ['address', 'vlan'])],
      ).verdict,
    ).toBe('pass');
    expect(seen).toEqual([
      [0x02000000000a, 4093],
      [0x02000000010a, 4094],
      [0x02000000020a, 1],
    ]);
  });

  it('reaches every length within the MTU, and none beyond', () => {
    const lengths = new Set();
    const target = tampered(
      (adapter) => ({ receive: (frame) => (lengths.add(frame.length), adapter.receive(frame)) }),
      { mtu: '1400' },
    );
    play(target, [{ repeat: { times: 1400, vary: ['length'], steps: [{ receive: { length: 1000 } }] } }]);
    expect([Math.min(...lengths), Math.max(...lengths), lengths.size]).toEqual([60, 1414, 1355]);
  });

  it('names the round in which a leak shows', () => {
    const calls = (adapter) => {
      let sets = 0;
      return {
        request: (raw) =>
          raw.oid === OID.RECEIVE_FILTER_SET_FILTER && ++sets > 70 ? STATUS.RESOURCES : adapter.request(raw),
      };
    };
    expect(play(tampered(calls), [...QUEUE, cycle(100)]).failure).toMatchObject({
      rule: 'FILTER-ACCEPTED',
      step: 3,
      when: 'round 71 of 100, its step 1, setFilter',
    });
  });
});

it('a frame within the reported MTU may not be dropped, and one beyond it may', () => {
  const small = (mtu) =>
    tampered((adapter) => ({ receive: (frame) => frame.length <= 1518 && adapter.receive(frame) }), { mtu });
  const steps = [{ receive: { length: 5000 } }];
  expect([play(small('9000'), steps).failure.rule, play(small('1500'), steps).verdict]).toEqual([
    'FRAME-WITHIN-MTU',
    'pass',
  ]);
});

it("a VF's frames need not be seen, but the PF may not get them", () => {
  const steps = [
    { createSwitch: true },
    { allocateVf: 1 },
    { createVPort: { id: 1, vf: 1 } },
    filterOn({ vport: 1 }),
    { receive: HIT, expect: { vport: 1 } },
  ];
  const leaking = tampered(
    () => ({}),
    {},
    (events) => events.map((event) => ({ ...event, vport: 0 })),
  );
  const losing = tampered(
    () => ({}),
    {},
    (events) => events.filter(({ kind }) => kind !== 'receive'),
  );
  const outcomes = [model({ vfFrames: 'unseen' }), leaking, losing].map((target) => play(target, steps, SRIOV));
  expect(outcomes.map(({ verdict, failure }) => failure?.rule ?? verdict)).toEqual([
    'pass',
    'VF-STEERING',
    'VF-STEERING',
  ]);
});

it('a rule that would recur everywhere is reported only by a vector that names it', () => {
  const slip = { kind: 'violation', rule: 'INDICATION-SOURCE-HANDLE', text: 'x.c:1' };
  const target = tampered(
    () => ({}),
    {},
    (events) => (events.length > 0 ? [...events, slip] : events),
  );
  const verdicts = [[], ['INDICATION-SOURCE-HANDLE']].map(
    (rules) => play(target, [{ receive: {} }], { rules }).verdict,
  );
  expect(verdicts[0]).toBe('pass');
  expect(verdicts[1]).toMatch(/fail|warn/);
});

it.each([
  [[{ receive: {} }, { open: {} }], '"open" is the first step'],
  [[{ open: { keywords: { '*VMQ': 0 } } }, { receive: {} }], 'with *VMQ at 0 there is no vmq interface'],
  [[{ open: { keywords: { '*Vmq2': 0 } } }], 'did you mean'],
  [[{ surpriseRemoval: true }, { advance: 1 }], 'nothing follows'],
  [[{ link: 'down' }, { receive: {} }], 'no frame arrives while the link is down'],
  [[{ restart: true }], 'already running'],
  [[{ returnPackets: 'reversed' }], 'not being held'],
  [[{ burst: { frames: [{}, {}], times: 600 } }], 'at most 1024 frames'],
  [[{ burst: { frames: [{}] }, expect: 'dropped' }], 'it takes no "expect"'],
  [[{ repeat: { times: 2, steps: [{ allocateQueue: 1 }] } }], 'already exists (in the second round)'],
  [[{ repeat: { times: 2, steps: [{ fill: 'queues' }] } }], '"fill" cannot be repeated'],
  [[{ repeat: { times: 1000000, steps: [{ burst: { frames: [{}], times: 11 } }] } }], 'passes the limit of 10000000'],
  [
    [
      { reset: true, failAllocation: 'each' },
      { receive: {}, failAllocation: 'each' },
    ],
    'step 1 has it already',
  ],
  [[{ advance: 1, failAllocation: 1 }], 'an allocation can fail during'],
  [[{ everySequence: true }, { advance: 1 }], 'the only step'],
  [[{ allocateVf: 1 }], 'not part of the vmq interface'],
])('%j is refused: %s', (steps, cause) => {
  expect(() => vectorOf(steps)).toThrow(cause);
});
