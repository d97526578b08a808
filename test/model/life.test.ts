// The oracle through an adapter's life: the model with a fault put in front of it, and with unusual but correct habits.
import { describe, expect, it } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import { VF_PARAMETERS } from '../../src/ndis/structures.js';
import { A, filterOn, HIT, play, RUNNING_QUEUE, tampered } from '../support/tampering.js';

const SRIOV = { interface: 'sriov' };
const COALESCING = { interface: 'coalescing' };
const PROBE = { receive: HIT };
const [PAUSE, RESTART] = [{ pause: true }, { restart: true }];
const [HOLD, RETURN] = [{ holdPackets: true }, { returnPackets: 'inOrder' }];
const burstOf = (times, frames = [HIT]) => ({ burst: { frames, times } });

const outcomeOf = ({ verdict, failure }) => failure?.rule ?? verdict;

/** The model, whose indications of each step are changed. */
function changing(change, choices = {}) {
  const events = (all) => {
    const frames = all.filter(({ kind }) => kind === 'receive');
    return frames.length === 0 ? all : [...all.filter(({ kind }) => kind !== 'receive'), ...change(frames)];
  };
  return tampered(() => ({}), choices, events);
}

const at = (index, change) => (frames) => frames.toSpliced(index, 1, ...change(frames[index]));
const lost = () => [];
const doubled = (one) => [one, one];
const misdirected = (one) => [{ ...one, queue: 0 }];
const altered = (one) => [{ ...one, frame: Uint8Array.from(one.frame).fill(7, 30, 31) }];
const untagged = (one) => [{ ...one, vlanId: 0 }];

describe('a burst', () => {
  it.each([
    ['the eighth is lost', at(7, lost), 'BURST-STEERED'],
    ['the ninth is lost', at(8, lost), 'pass'],
    ['the ninth is doubled', at(8, doubled), 'BURST-STEERED'],
    ['the ninth is misdirected', at(8, misdirected), 'BURST-STEERED'],
    ['the ninth is altered', at(8, altered), 'BURST-STEERED'],
    ['the ninth loses its tag', at(8, untagged), 'BURST-STEERED'],
    ['a frame is made up', (all) => [...all, { ...all[0], frame: new Uint8Array(60) }], 'INDICATION-INTACT'],
    ['they come backwards', (all) => all.toReversed(), 'BURST-ORDER'],
  ])('in which %s', (_, change, outcome) => {
    expect(outcomeOf(play(changing(change), [...RUNNING_QUEUE, burstOf(12)]))).toBe(outcome);
  });

  it.each([
    ['none is amiss', (all) => all, 'pass'],
    ['one is lost', at(1, lost), 'BURST-STEERED'],
    ['one is doubled', at(1, doubled), 'BURST-STEERED'],
  ])('of equal frames, of which %s', (_, change, outcome) => {
    const steps = [...RUNNING_QUEUE, burstOf(4, [{ ...HIT, source: '02:00:00:00:00:03' }])];
    expect(outcomeOf(play(changing(change), steps))).toBe(outcome);
  });

  it('may have frames that look alike once an all-zero tag is gone', () => {
    const plain = { source: '02:00:00:00:00:03' };
    const steps = [burstOf(1, [{ ...plain, vlan: { id: 0 } }, plain])];
    expect(outcomeOf(play(new ModelTarget('6.30', { burstOrder: 'backwards' }), steps))).toBe('pass');
  });

  it('earns a warning for frames that wait for further traffic', () => {
    const target = new ModelTarget('6.30', { longBurst: 'strand' });
    expect(outcomeOf(play(target, [...RUNNING_QUEUE, burstOf(12), PROBE]))).toBe('BURST-DRAINED');
  });
});

describe('after packets were held', () => {
  /** Loses so many frames once its packets are back. */
  const losing = (count) =>
    tampered((adapter) => {
      let left = 0;
      return {
        control: (name, argument) => (
          (left = name === 'returnPackets' ? count : left),
          adapter.control(name, argument)
        ),
        receive: (frame) => left-- > 0 || adapter.receive(frame),
      };
    });

  it.each([
    [20, 1, 'pass'],
    [8, 1, 'pass'],
    [7, 1, 'PRESSURE-RECOVERS'],
    [20, 2, 'PRESSURE-RECOVERS'],
  ])('%d of them, losing %d gives %s', (held, count, outcome) => {
    const steps = [...RUNNING_QUEUE, HOLD, burstOf(held), RETURN, PROBE, PROBE];
    expect(outcomeOf(play(losing(count), steps))).toBe(outcome);
  });

  const lazy = new ModelTarget('6.30', { ring: 'eightBuffers', recovery: 'atNextFrame' });

  it("a ring may stay short while only another queue's frames come", () => {
    const steps = [...RUNNING_QUEUE, HOLD, burstOf(5), RETURN, { receive: {} }, burstOf(8), burstOf(8)];
    expect(outcomeOf(play(lazy, steps))).toBe('pass');
  });

  it('a frame that the packet filter rejects gets no ring going again', () => {
    const own = { receive: { destination: 'adapter' } };
    const steps = [HOLD, burstOf(9), RETURN, { setPacketFilter: ['directed'] }, { receive: {} }, own, own];
    expect(outcomeOf(play(lazy, steps))).toBe('pass');
  });
});

describe('a stopped adapter', () => {
  const ignoring = (...names) =>
    tampered((adapter) => ({
      control: (name, argument) => (names.includes(name) ? STATUS.SUCCESS : adapter.control(name, argument)),
      request: (raw) => (names.includes(raw.oid) ? STATUS.SUCCESS : adapter.request(raw)),
    }));

  it.each([
    [['pause'], [PAUSE, { receive: {} }], {}, 'PAUSE-STOPS-RECEIVE'],
    [['pause'], [PAUSE, burstOf(2)], {}, 'PAUSE-STOPS-RECEIVE'],
    [['pause'], [PAUSE, { receive: {} }], COALESCING, 'PAUSE-STOPS-RECEIVE'],
    [['restart'], [...RUNNING_QUEUE, PAUSE, RESTART, PROBE], {}, 'RESTART-KEEPS-FILTERS'],
    [[OID.PNP_SET_POWER], [{ power: 'D3' }, { receive: {} }], {}, 'SLEEP-STOPS-RECEIVE'],
    [['link'], [{ link: 'down' }], {}, 'LINK-STATE'],
  ])('that ignores %j fails %j', (names, steps, keys, rule) => {
    expect(outcomeOf(play(ignoring(...names), steps, keys))).toBe(rule);
  });

  it('indicates nothing on waking while it is still paused', () => {
    const steps = [PAUSE, { receive: {} }, { power: 'D3' }, { power: 'D0' }];
    const waking = tampered(
      (adapter) => ({
        request: (raw) => (raw.buffer[0] === 1 && adapter.control('restart', 0), adapter.request(raw)),
      }),
      { waitingFrames: 'keep' },
    );
    expect(outcomeOf(play(waking, steps))).toBe('PAUSE-STOPS-RECEIVE');
  });

  it('may go on with the frames of a VF', () => {
    const onVf = [{ createSwitch: true }, { allocateVf: 1 }, { createVPort: { id: 1, vf: 1 } }, filterOn({ vport: 1 })];
    const steps = [...onVf, PAUSE, { receive: HIT, expect: { vport: 1 } }];
    expect(outcomeOf(play(new ModelTarget('6.30', { vfFrames: 'shownWhilePaused' }), steps, SRIOV))).toBe('pass');
  });

  it('has nothing to report if its link is back before it has noticed', () => {
    const steps = [PAUSE, { link: 'down' }, RESTART, { link: 'up' }];
    expect(outcomeOf(play(new ModelTarget('6.30', { linkWhileStopped: 'missed' }), steps))).toBe('pass');
  });
});

it('a link that was reported down has to be reported up', () => {
  const isUp = ({ code, buffer }) => code === STATUS.LINK_STATE && buffer[4] === 1;
  const target = tampered(
    () => ({}),
    {},
    (events) => events.filter((event) => !isUp(event)),
  );
  expect(play(target, [{ link: 'down' }, { link: 'up' }]).failure).toMatchObject({ rule: 'LINK-STATE', step: 2 });
});

describe('a frame that waited through a pause', () => {
  const KEEP = { waitingFrames: 'keep', orphanedFrames: 'default' };
  const cleared = [{ clearFilter: 1 }];
  const renewed = [...cleared, { freeQueue: 1 }, { allocateQueue: 1 }, filterOn({ queue: 1 }, 200), RUNNING_QUEUE[2]];
  const onQueue1 = at(0, (one) => [{ ...one, queue: 1 }]);

  it.each([
    ['comes', [], (all) => all, 'pass'],
    ['comes twice', [], at(0, doubled), 'INDICATION-INTACT'],
    ['is altered', [], at(0, altered), 'INDICATION-INTACT'],
    ['is misdirected', [], at(0, misdirected), 'RESTART-KEEPS-FILTERS'],
    ['loses its tag', [], at(0, untagged), 'VLAN-INFO'],
    ['goes by the filter as it was', [filterOn({ queue: 1 }, 200)], (all) => all, 'pass'],
    ['goes to the default queue once its filter is cleared', cleared, (all) => all, 'pass'],
    ['goes to a queue that has no filter left', cleared, onQueue1, 'FILTER-CLEAR'],
    ["goes to a new queue with the old one's id", renewed, onQueue1, 'FILTER-CLEAR'],
  ])('%s', (_, meanwhile, change, outcome) => {
    const steps = [...RUNNING_QUEUE, PAUSE, PROBE, ...meanwhile, RESTART];
    expect(outcomeOf(play(changing(change, KEEP), steps))).toBe(outcome);
  });

  const LATE = { waitingFrames: 'keepAndSteerLate', recovery: 'atNextFrame' };

  it('may have filled the ring of a coalescing adapter, which then loses one more', () => {
    const steps = [PAUSE, { repeat: { times: 8, steps: [PROBE] } }, RESTART, { receive: {}, expect: 'dropped' }, PROBE];
    const target = new ModelTarget('6.30', { ...LATE, ring: 'eightBuffers' });
    expect(outcomeOf(play(target, steps.with(3, { receive: {} }), COALESCING))).toBe('pass');
    expect(outcomeOf(play(target, steps, COALESCING))).toBe('pass');
  });

  it('may be coalesced and counted by a filter that was set after it, also after a sleep', () => {
    const filter = { id: 1, maxCoalescingDelay: 10, fields: [{ field: 'mac.destination', equal: A }] };
    const count = { query: 'matchCount' };
    const sleep = [{ power: 'D3' }, { power: 'D0' }];
    const steps = [
      PAUSE,
      PROBE,
      ...sleep,
      { setFilter: filter },
      RESTART,
      count,
      { receive: {} },
      { ...count, expect: 1 },
    ];
    const unjudged = steps.with(-1, count);
    const outcomes = [steps, unjudged].map((each) => outcomeOf(play(new ModelTarget('6.30', LATE), each, COALESCING)));
    expect(outcomes).toEqual(['pass', 'pass']);
  });
});

it.each([{}, COALESCING])('a frame that found no memory may come later, under %j', (keys) => {
  const steps = [{ receive: HIT, failAllocation: 1 }, { receive: {} }];
  expect(outcomeOf(play(new ModelTarget('6.30', { waitingFrames: 'keepAndSteerLate' }), steps, keys))).toBe('pass');
});

it.each([
  ['in use', () => 0],
  ['past MaxNumVFs', (id) => id + 1],
])('a VFId that is %s fails', (_, change) => {
  const request = (adapter) => (raw) => {
    const status = adapter.request(raw);
    if (raw.oid === OID.NIC_SWITCH_ALLOCATE_VF)
      VF_PARAMETERS.set(raw.buffer, 0, 'VFId', change(VF_PARAMETERS.read(raw.buffer, 'VFId')));
    return status;
  };
  const target = tampered((adapter) => ({ request: request(adapter) }));
  const { failure } = play(target, [{ createSwitch: true }, { allocateVf: 1 }, { allocateVf: 2 }], SRIOV);
  expect(failure).toMatchObject({ rule: 'VF-ID', step: 3 });
});
