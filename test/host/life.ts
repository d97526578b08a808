// What the host does in each event of an adapter's life, seen at the ABI. The driver is the one in life/.
import { describe, expect, test } from 'vitest';
import type { Adapter, AdapterEvent } from '../../src/ndis/adapter.js';
import { FURTHER_KIND } from '../../src/ndis/adapter.js';
import { STATUS } from '../../src/ndis/constants.js';
import { encodeRequest } from '../../src/ndis/encode.js';
import { FEATURE_NAMES, hasFeature, RETURN_ORDERS } from '../../src/ndis/features.js';
import type { Keywords, ReturnOrder } from '../../src/ndis/features.js';
import type { Request } from '../../src/ndis/requests.js';
import type { Mode } from '../../src/ndis/versions.js';
import type { NativeTarget } from '../../src/targets/native/target.js';

const STATUS_TOLD = 0x40ff0000;
const RING_LENGTH = 16;
const VMQ: Mode = { ndis: '6.30', interface: 'vmq' };
const SRIOV: Mode = { ndis: '6.30', interface: 'sriov' };

interface Opening {
  readonly mode?: Mode;
  readonly keywords?: Keywords;
  readonly failAllocation?: number;
}

let serial = 0;
function frameFor(queue: number, length = 100): Buffer {
  const frame = Buffer.alloc(length);
  frame.set([2, 0, 0, 0, 0, queue]);
  frame.writeUInt32BE(++serial, 20);
  return frame;
}

/** One adapter from its open to its close, with a record of all that it raised. */
export class Life {
  readonly told: string[] = [];
  readonly faults: string[] = [];
  readonly failedSites: string[] = [];
  /** The queue or VPort of each indication. */
  readonly places: number[] = [];
  readonly status: number;
  readonly adapter: Adapter;
  private readonly mode: Mode;
  private readonly completions: number[] = [];

  constructor(
    private readonly target: NativeTarget,
    habit = '',
    { mode = VMQ, keywords, failAllocation }: Opening = {},
  ) {
    const opened = target.open(mode, { keywords: { ...keywords, Habit: habit } as Keywords, failAllocation });
    this.mode = mode;
    this.status = typeof opened === 'number' ? opened : STATUS.SUCCESS;
    this.adapter = opened as Adapter;
    this.noted(undefined);
  }

  request(request: Request): number {
    const status = this.noted(this.adapter.request(encodeRequest(request, this.mode)));
    return status === STATUS.PENDING ? this.completions.pop()! : status;
  }

  withQueues(...ids: number[]): this {
    for (const id of ids)
      if (this.request({ kind: 'allocateQueue', id }) !== STATUS.SUCCESS) throw new Error(`queue ${id} was refused`);
    return this;
  }

  control(control: Parameters<Adapter['control']>[0], argument = 0): number {
    return this.noted(this.adapter.control(control, argument));
  }

  receive(...queues: number[]): this {
    for (const queue of queues) this.noted(this.adapter.receive(frameFor(queue)));
    return this;
  }

  burst(queues: number[], throttle = 0): this {
    const frames = queues.map((queue) => frameFor(queue));
    this.noted(this.adapter.burst(frames, throttle));
    return this;
  }

  hold(...queues: number[]): this {
    this.control('holdPackets');
    return this.receive(...queues);
  }

  reset(): void {
    this.noted(this.adapter.reset());
  }

  /** Returns the violations and limits of the whole life, each once. */
  end(): string[] {
    if (this.status === STATUS.SUCCESS) this.noted(this.adapter.close());
    return [...new Set(this.faults)];
  }

  private noted<T>(result: T): T {
    for (const event of this.target.takeEvents()) this.note(event);
    return result;
  }

  private note(event: AdapterEvent): void {
    if (event.kind === 'receive') this.places.push(event.queue + event.vport);
    if (event.kind === 'status' && event.code === STATUS_TOLD) this.told.push(event.buffer.toString());
    if (event.kind === 'violation') this.faults.push(`${event.rule}: ${event.text}`);
    if (event.kind === 'complete') this.completions.push(event.status);
    if (event.kind === 'limit') this.faults.push(`limit: ${event.text}`);
    if (event.kind === 'noMemory') this.failedSites.push(event.site);
  }
}

export const breaks = (rule: string, text: string): unknown[] => [expect.stringMatching(`^${rule}: .*${text}`)];
const times = (count: number, queue: number): number[] => Array.from({ length: count }, () => queue);

/** Opens it with each allocation failing in turn, until none does. */
function eachFailedOpen(target: NativeTarget, habit?: string): Life[] {
  const lives: Life[] = [];
  for (;;) {
    const life = new Life(target, habit, { failAllocation: lives.length + 1 });
    life.end();
    if (life.failedSites.length === 0) return lives;
    lives.push(life);
  }
}

/** @param target Gives the driver, built for 6.30, once the tests run. */
export function describeLife(target: () => NativeTarget): void {
  const open = (habit?: string, opening?: Opening): Life => new Life(target(), habit, opening);

  function withSwitch(habit?: string): Life {
    const life = open(habit, { mode: SRIOV });
    life.request({ kind: 'createSwitch', numVfs: 8 });
    return life;
  }

  describe('opening', () => {
    test('a feature is declared only if NDIS would do that to the driver', () => {
      const lacking = (life: Life): string[] => FEATURE_NAMES.filter((name) => !hasFeature(life.adapter, name));
      expect(lacking(open())).toEqual(['vfs', 'vfFrames', 'realTime', 'noFrames']);
      expect(lacking(open('manages no power', { mode: SRIOV }))).toEqual(['sleep', 'vfFrames', 'realTime', 'noFrames']);
    });

    test("the MTU and the hardware's capabilities are handed over, and those of SR-IOV while it is on", () => {
      const lengths = ({ adapter }: Life): number[] =>
        Object.values(FURTHER_KIND).map((kind) => adapter.capabilities(kind).length);
      expect(open().adapter.capabilities(FURTHER_KIND.mtu).readUInt32LE()).toBe(2000);
      expect(lengths(open())).toEqual([4, 84, 132, 0, 0]);
      expect(lengths(open('', { mode: SRIOV }))).toEqual([4, 84, 132, 12, 0]);
    });

    test.for(['', 'hides its hardware'])('with its interface switched off by the vector, it opens (%s)', (habit) => {
      const life = open(habit, { keywords: { '*VMQ': 0 } });
      expect([life.status, life.adapter.capabilities(1).length, life.end()]).toEqual([STATUS.SUCCESS, 0, []]);
    });

    test('an interface that the hardware lacks stays unsupported', () => {
      const mode: Mode = { ndis: '6.30', interface: 'coalescing' };
      expect(open('', { mode, keywords: { '*PacketCoalescing': 0 } }).status).toBe(STATUS.NOT_SUPPORTED);
    });
  });

  describe('bursts', () => {
    test('the frames all arrive before a DPC, and go back in chains', () => {
      const life = open('tells of returns').withQueues(1).burst([0, 1, 0, 1, 0]);
      expect([life.places, life.told]).toEqual([
        [0, 0, 0, 1, 1],
        ['flags 1: 0.0 0.1 0.2', 'flags 1: 1.0 1.1'],
      ]);
      expect(life.end()).toEqual([]);
    });

    test('no packet is held back when one starts', () => {
      const life = open()
        .withQueues(1)
        .receive(1)
        .burst(times(RING_LENGTH + 4, 1));
      expect([life.places.length, life.end()]).toEqual([1 + RING_LENGTH, []]);
    });

    test('a throttled DPC is called until it has no more', () => {
      const life = open('tells of returns').burst(times(5, 0), 2);
      expect([life.told, life.end()]).toEqual([['flags 1: 0.0 0.1', 'flags 1: 0.2 0.3', 'flags 1: 0.4'], []]);
    });

    test('one that ignores the throttle is caught', () => {
      expect(open('ignores the throttle').burst(times(5, 0)).end()).toEqual([]);
      expect(open('ignores the throttle').burst(times(5, 0), 4).end()).toEqual(breaks('RECEIVE-THROTTLE', '5 .* is 4'));
    });
  });

  describe('held packets', () => {
    function returned(life: Life, order: ReturnOrder): string[] {
      life.hold(1, 0, 2, 1, 0, 2);
      expect(life.told).toEqual([]);
      life.control('returnPackets', RETURN_ORDERS.indexOf(order));
      expect(life.end()).toEqual([]);
      return life.told;
    }

    test.for<[ReturnOrder, string[]]>([
      ['inOrder', ['flags 1: 1.0 0.0 2.0 1.1 0.1 2.1']],
      ['reversed', ['flags 0: 2.1 0.1 1.1 2.0 0.0 1.0']],
      ['shuffled', ['flags 0: 1.1', 'flags 1: 2.1 0.0', 'flags 0: 2.0 0.1 1.0']],
      ['byQueue', ['flags 3: 1.0 1.1', 'flags 3: 0.0 0.1', 'flags 3: 2.0 2.1']],
    ])('they go back %s', ([order, chains]) => {
      expect(returned(open('tells of returns').withQueues(1, 2), order)).toEqual(chains);
    });

    test('a queue with indications of its own shares no chain', () => {
      const life = open('tells of returns').withQueues(2);
      life.request({ kind: 'allocateQueue', id: 1, perQueueIndication: true });
      expect(returned(life, 'inOrder')).toEqual([
        'flags 1: 1.0',
        'flags 1: 0.0 2.0',
        'flags 1: 1.1',
        'flags 1: 0.1 2.1',
      ]);
    });

    test('they come back when freeing their queue waits for them', () => {
      const life = open().withQueues(1).hold(1, 1);
      expect([life.request({ kind: 'freeQueue', id: 1 }), life.end()]).toEqual([STATUS.SUCCESS, []]);
    });

    test('a packet that was only lent does not come back', () => {
      expect(
        open()
          .hold(...times(RING_LENGTH + 4, 0))
          .end(),
      ).toEqual([]);
      expect(
        open('waits for lent packets')
          .hold(...times(RING_LENGTH, 0))
          .end(),
      ).toEqual(breaks('REQUEST-COMPLETES', 'MiniportPause .*NDIS_RECEIVE_FLAGS_RESOURCES'));
    });

    test.for([
      [100, 'indicates a NET_BUFFER_LIST again'],
      [40, 'overwritten, by the driver or by DMA'],
    ] as const)(
      'one that a reset gives to the device is caught when a frame of %i bytes lands in it',
      ([length, text]) => {
        const afterReset = (habit?: string): string[] => {
          const life = open(habit).hold(0);
          life.reset();
          life.adapter.receive(frameFor(0, length));
          return life.end();
        };
        expect(afterReset()).toEqual([]);
        expect(afterReset('refills with packets that are out')).toEqual(breaks('PACKET-OWNERSHIP', text));
      },
    );
  });

  describe('pause and sleep', () => {
    test('packets come back while the pause is pending, and frames arrive again after the restart', () => {
      const life = open().hold(0, 0);
      life.control('pause');
      life.withQueues(1).receive(1).reset();
      expect([life.control('restart'), life.receive(1).places, life.end()]).toEqual([STATUS.SUCCESS, [0, 0, 1], []]);
    });

    test.for(['pauses at once', 'completes its pause at once'])('a driver that %s is caught', (habit) => {
      const life = open(habit).withQueues(1).receive(1);
      life.control('pause');
      expect(life.end()).toEqual(breaks('PAUSE-WAITS', 'had not been returned'));
    });

    function sleptOn(life: Life): Life {
      for (const state of ['D3', 'D0'] as const) expect(life.request({ kind: 'power', state })).toBe(STATUS.SUCCESS);
      return life;
    }

    test('the device loses power after the driver, and has it back before', () => {
      const life = open('');
      for (const state of ['D3', 'D2', 'D0'] as const) life.request({ kind: 'power', state });
      expect([life.told, life.receive(0).places]).toEqual([['to D3 in D0', 'to D2 in D3', 'to D0 in D0'], [0]]);
    });

    test('a wake restarts what the sleep paused, and not what the runner did', () => {
      const life = sleptOn(open('pauses to sleep').hold(0)).receive(0);
      life.control('pause');
      expect([sleptOn(life).receive(0).places, life.end()]).toEqual([[0, 0], []]);
    });

    test.for([
      ['takes a second to sleep', 'waits to sleep'],
      ['pends its sleep', 'pends its sleep for packets'],
    ])('a driver that %s is told from one that %s', ([slow, waiting]) => {
      expect(sleptOn(open(slow).hold(0)).end()).toEqual([]);
      expect(sleptOn(open(waiting).hold(0)).end()).toEqual(breaks('SLEEP-NO-WAIT', 'only after'));
    });
  });

  describe('link and removal', () => {
    test('a driver that polls its link has the time to', () => {
      const life = open();
      life.control('link', 0);
      expect(life.told).toEqual(['link 0']);
      life.control('link', 1);
      expect([life.told, life.end()]).toEqual([['link 0', 'link 1'], []]);
    });

    function removed(habit?: string): Life {
      const life = open(habit).withQueues(1, 2).hold(1);
      life.control('surpriseRemoval');
      life.request({ kind: 'freeQueue', id: 1 });
      return life;
    }

    test('a removed device reads as all ones, and each request that takes something down is sent once', () => {
      const life = removed();
      expect(life.end()).toEqual([]);
      expect(life.told).toEqual(['register 0xFFFFFFFF, vendor 0xFFFF', 'refuses', 'refuses', 'halts after a removal']);
    });

    test.for([
      ['waits for its device', 'SURPRISE-REMOVAL', 'waits without end'],
      ['halts only the default queue', 'HALT-FREES-ALL', 'shared memory'],
    ])('a driver that %s is caught then, and only then', ([habit, rule, text]) => {
      expect(open(habit).withQueues(1).end()).toEqual([]);
      expect(removed(habit).end()).toEqual(breaks(rule, text));
    });
  });

  describe('allocation failure', () => {
    test('each allocation of an open fails in turn, and a tidy driver is accused of nothing', () => {
      const lives = eachFailedOpen(target());
      // Two in DriverEntry, six in MiniportInitializeEx, one in MiniportRestart, and 9 of the 16 MDLs and of the lists.
      expect(lives).toHaveLength(2 + 6 + 1 + 2 * 9);
      expect(new Set(lives.flatMap(({ failedSites }) => failedSites)).size).toBe(2 + 6 + 1 + 2);
      expect(lives.filter(({ status, faults }) => status === STATUS.SUCCESS || faults.length > 0)).toEqual([]);
    });

    test('of 4096 that repeat one call, the first 8 and the powers of two count', () => {
      expect(eachFailedOpen(target(), 'allocates thousands').length - eachFailedOpen(target()).length).toBe(8 + 9);
    });

    test.for([
      ['keeps its interrupt', 'an interrupt allocated here is not freed after a failed MiniportInitializeEx'],
      ['keeps its pool', 'a NET_BUFFER_LIST pool allocated here'],
      ['leaves a timer set', 'a timer set here'],
    ])('a failed initialization that %s is caught', ([habit, text]) => {
      expect(open(habit, { failAllocation: 8 }).end()).toEqual(breaks('INIT-FAILURE-FREES-ALL', text));
      expect(open(habit).end()).toEqual(breaks('HALT-FREES-ALL', text.slice(0, 12)));
    });

    test('one allocation of a request fails, unless that is called off or lapses with the open', () => {
      const life = open('', { failAllocation: 28 });
      const allocate = (id: number): number => life.request({ kind: 'allocateQueue', id });
      life.withQueues(1).control('failAllocation', 3);
      expect([allocate(2), allocate(2)]).toEqual([STATUS.RESOURCES, STATUS.SUCCESS]);
      life.control('failAllocation', 1);
      life.control('failAllocation', 0);
      expect([allocate(3), life.failedSites.length, life.end()]).toEqual([STATUS.SUCCESS, 1, []]);
    });

    test('a restart that fails makes its wake fail', () => {
      const life = open('pauses to sleep');
      life.request({ kind: 'power', state: 'D3' });
      life.control('failAllocation', 1);
      expect([life.request({ kind: 'power', state: 'D0' }), life.end()]).toEqual([STATUS.RESOURCES, []]);
    });
  });

  describe('virtual functions', () => {
    function withVf(habit?: string): Life {
      const life = withSwitch(habit);
      life.request({ kind: 'allocateVf', vf: 1 });
      life.request({ kind: 'createVPort', id: 1, vf: 1, vfId: 5 });
      return life.receive(1);
    }

    test("the bus's view follows the driver, and what is left is taken down in order", () => {
      const life = withVf();
      expect(life.end()).toEqual([]);
      expect(life.told).toEqual([
        'VF Enable 1, NumVFs 8',
        'RID 0xA2, command 4',
        'deletes VPort 1',
        'resets VF 5',
        'frees VF 5',
        'VF Enable 0, NumVFs 0',
      ]);
    });

    test("a packet on a VF's VPort is caught", () => {
      expect(withVf('receives for a VF').end()).toEqual(breaks('VF-DATA-PATH', 'VPort 1'));
    });
  });

  describe('what a queue or VPort was made with', () => {
    function movedQueue(habit?: string): string[] {
      const life = open(habit).withQueues(1).receive(1);
      life.request({ kind: 'queueParameters', id: 1, processor: 3 });
      return life.receive(1).end();
    }

    function movedVPort(habit?: string): string[] {
      const life = withSwitch(habit);
      life.request({ kind: 'createVPort', id: 1 });
      life.receive(1).request({ kind: 'vportParameters', id: 1, processor: 3 });
      return life.receive(1).end();
    }

    test('a correct driver is accused of nothing', () => {
      expect([movedQueue(), movedVPort()]).toEqual([[], []]);
    });

    test.for([
      ['sets no source', 'INDICATION-SOURCE-HANDLE', 'is null'],
      ['allocates for the default queue', 'SHARED-MEMORY-QUEUE', ' 1 is allocated here for \\w+ 0'],
      ['keeps its processor', 'QUEUE-AFFINITY', 'on processor 0, and its affinity mask is 0x8'],
    ])('one that %s is caught', ([habit, rule, text]) => {
      expect([movedQueue(habit), movedVPort(habit)]).toEqual([breaks(rule, text), breaks(rule, text)]);
    });

    test("a VPort's memory is for the default queue", () => {
      expect(movedVPort('takes a VPort for a queue')).toEqual(breaks('SHARED-MEMORY-QUEUE', 'only the default queue'));
    });
  });

  describe('endurance', () => {
    function ticksAfter(...spans: number[]): number[] {
      const life = open();
      for (const span of spans) life.adapter.advance(span);
      life.reset();
      expect(life.end()).toEqual([]);
      return life.told[0].match(/\d+/g)!.map(Number);
    }

    test('a timer is on time during any span that could be a delay, and late in a longer one', () => {
      expect(ticksAfter(70_000)).toEqual([70_000, 70_000]);
      const [ticks, milliseconds] = ticksAfter(...times(256, 2 ** 24), 4_295_000);
      expect(milliseconds).toBe(2 ** 32 + 4_295_000);
      expect(ticks).toBeLessThan(257 * 300);
    });

    test('physical addresses keep to 32 bits, though queues come and go with many times as much memory', () => {
      const life = open('has large rings').withQueues(2);
      for (let round = 0; round < 1000; round++) life.withQueues(1).receive(1, 2).request({ kind: 'freeQueue', id: 1 });
      expect([life.places.length, life.end()]).toEqual([2000, []]);
    });

    test('70,000 frames meet no limit', () => {
      const life = open().withQueues(1);
      for (let round = 0; round < 35_000; round++) life.receive(0, 1);
      expect([life.places.length, life.end()]).toEqual([70_000, []]);
    });
  });
}
