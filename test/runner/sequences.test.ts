import { describe, expect, it } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { readCapabilities } from '../../src/ndis/capabilities.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import { Alphabet } from '../../src/runner/sequences/alphabet.js';
import { play, tampered } from '../support/tampering.js';

const EVERY = [{ everySequence: true }];
const search = (target, depth, name = 'vmq') => play(target, EVERY, { interface: name }, { depth });

describe('the alphabet', () => {
  const mode = { ndis: '6.30', interface: 'sriov' };
  const alphabet = new Alphabet(readCapabilities(new ModelTarget().open(mode), mode));
  const SHAPES = [0, 1].flatMap((address) =>
    [0, 1, 2, 3].flatMap((condition) => [0, 1, 2].map((place) => ({ address, condition, place }))),
  );

  /** With no regard for symmetry. */
  function* plainly(length, live = []) {
    if (length === 0) return yield [];
    const free = [1, 2, 3].find((id) => !live[id]);
    const changes = SHAPES.map((shape) => ({ id: free, shape }));
    live.forEach((old, id) => {
      if (!old) return;
      const moves = (shape) => shape.address === old.address && shape.condition === old.condition;
      changes.push(
        { id },
        ...SHAPES.filter((shape) => shape.place === old.place || moves(shape)).map((shape) => ({ id, shape })),
      );
    });
    for (const change of changes)
      for (const rest of plainly(length - 1, Object.assign([...live], { [change.id]: change.shape })))
        yield [change, ...rest];
  }

  /** The same text for all that are symmetric. */
  function classOf(sequence) {
    const swap = (value, first, bit) =>
      bit && (value === first || value === first + 1) ? 2 * first + 1 - value : value;
    const text = (bits) =>
      sequence
        .map(({ id, shape }) =>
          shape
            ? `${id}${swap(shape.address, 0, bits & 1)}${swap(shape.condition, 2, bits & 2)}${swap(shape.place, 1, bits & 4)}`
            : id,
        )
        .join();
    return [0, 1, 2, 3, 4, 5, 6, 7].map(text).reduce((a, b) => (a < b ? a : b));
  }

  it('has exactly one of each set of symmetric sequences', () => {
    const all = new Set([1, 2, 3].flatMap((length) => [...plainly(length)].map(classOf)));
    const ours = [...alphabet.sequences(3)].map(classOf);
    expect([ours.length, ours.filter((each) => !all.has(each)), new Set(ours).size]).toEqual([all.size, [], all.size]);
  });
});

it.each([
  [{}, 152, true],
  [{ modify: 'refuse', macOnlyFilter: 'refuse', overlap: 'refuse', completion: 'pending' }, 152, true],
  [{ features: 'undeclaredAndLacking', addressingReset: 'yes' }, 152, false],
  [{ capabilities: 'minimal' }, 64, true],
])('a correct driver passes, and the result says what was covered: %j', (choices, sequences, sleep) => {
  expect(search(new ModelTarget('6.30', choices), 2)).toMatchObject({
    verdict: 'pass',
    covered: { depth: 2, sequences, sleep },
  });
});

it('a depth of 0 skips the search', () => {
  expect(search(new ModelTarget(), 0).verdict).toBe('skip');
});

it('a remembered verdict does not excuse a frame that is lost in the same situation later', () => {
  let frames = 0;
  const target = tampered((adapter) => ({ receive: (frame) => ++frames < 3000 && adapter.receive(frame) }));
  expect(search(target, 2)).toMatchObject({ verdict: 'fail', failure: { actual: 'dropped' }, covered: { depth: 1 } });
});

it('a request that is refused late in the search is judged', () => {
  let clears = 0;
  const request = (adapter) => (raw) =>
    raw.oid === OID.RECEIVE_FILTER_CLEAR_FILTER && ++clears === 200 ? STATUS.FAILURE : adapter.request(raw);
  expect(
    search(
      tampered((adapter) => ({ request: request(adapter) })),
      2,
    ).failure.rule,
  ).toBe('FILTER-CLEAR');
});

it('a lesser fault is reported, unless a worse one follows', () => {
  const faulty = (lastFrame) => {
    let frames = 0;
    const receive = (adapter) => (frame) => ++frames < lastFrame && adapter.receive(frame);
    return tampered(
      (adapter) => ({ receive: receive(adapter) }),
      {},
      (events) => events.map((event) => ({ ...event, filterId: 1 })),
    );
  };
  const [lesser, worse] = [Infinity, 3000].map((lastFrame) => search(faulty(lastFrame), 2));
  expect([lesser.failure.rule, lesser.covered.depth, worse.failure.actual]).toEqual([
    'INDICATION-FILTER-ID',
    0,
    'dropped',
  ]);
});
