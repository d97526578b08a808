// What breakpoints have to show of subject.c, however it is built.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../src/files/package.js';
import { FEATURE_KIND, kindOfFeature } from '../../../src/ndis/feedback.js';
import type { testMachine } from '../../sys/machine.js';

type Machine = ReturnType<typeof testMachine>;

export const sourceOf = (name: string): string => packagePath('test/targets/breakpoints', name);

/** As subject.c numbers them. */
export const CASE = {
  constant: 1,
  wide: 2,
  variable: 3,
  memcmp: 4,
  bytewise: 5,
  dense: 6,
  chain: 7,
  amongCode: 8,
  pointer: 9,
  breakpoint: 10,
  writeToCode: 11,
  address: 12,
  distance: 13,
  copy: 14,
};

/** The plan is drive.mjs's. `rest` is what the driver and the host printed. */
export async function drive(machine: Machine, plan: object) {
  writeFileSync(join(machine.folder, 'plan.json'), JSON.stringify(plan));
  const { status, output } = await machine.runScript(sourceOf('drive.mjs'), 'plan.json');
  const lines = output.split(/\r?\n/);
  const [head, ...steps] = lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  expect(head, output).toBeDefined();
  return { status, guided: head.guided, steps, rest: lines.filter((line) => !line.startsWith('{')) };
}

/** All that the driver did, with nothing of what was seen of it. */
export function conductOf({ status, steps, rest }: Awaited<ReturnType<typeof drive>>) {
  return { status, rest, steps: steps.map(({ result, faults }) => ({ result, faults })) };
}

const ofKind = (kind: keyof typeof FEATURE_KIND, features: number[]): number[] =>
  features.filter((feature) => kindOfFeature(feature) === FEATURE_KIND[kind]);

/** @param callsMemcmp False where the compiler's runtime puts a loop of its own in the file. */
export function testSubject(machine: Machine, target: string, callsMemcmp = true): void {
  const play = async (steps: object[], more = {}) => {
    const played = await drive(machine, { target, steps, ...more });
    expect(played).toMatchObject({ status: 0, guided: true });
    return played.steps;
  };

  test('a block is a feature once, the same in each process, and not if it is known', async () => {
    const values = ['14', '15', '16', '17', '18', '19', '1a'];
    const steps = [...values, ...values].map((operand) => ({ which: CASE.dense, operand }));
    const first = await play(steps);
    const features = first.map((step) => step.features);
    expect(features.map(({ length }) => length > 0)).toEqual(steps.map((_, index) => index < values.length));
    expect(ofKind('code', features.flat())).toEqual([...new Set(features.flat())]);
    expect(first[1].result).toBe(121 * 24);
    const second = await play(steps, { known: features.slice(0, 3).flat() });
    expect(second.map((step) => step.features)).toEqual([[], [], [], ...features.slice(3)]);
  });

  test('comparisons give their constants and their operands', async () => {
    const wanted = [
      [CASE.constant, [0x1234abcd], { kind: 'constant', left: '02110708', right: 'cdab3412', isOpen: true }],
      [CASE.wide, [0xa1b2c3d4e5f6], { kind: 'constant', left: '0211070809000000', right: 'f6e5d4c3b2a10000' }],
      [CASE.chain, [0x10100, 0x10130, 0x10131], { kind: 'constant', left: '02110708', right: '31010100' }],
      [CASE.variable, [], { kind: 'variable' }, ['02110708', '42dec05e']],
      [CASE.bytewise, [], { kind: 'variable', isOpen: false }, ['07', '22']],
      ...(callsMemcmp ? [[CASE.memcmp, [], { kind: 'memory', left: '021107080900', right: '021122334455' }]] : []),
    ];
    const steps = await play(
      wanted.flatMap(([which]) => [false, true].map((compare) => ({ which, operand: '0211070809', compare }))),
    );
    for (const [index, [, constants, comparison, sides]] of wanted.entries()) {
      const { comparisons } = steps[2 * index + 1];
      const hasSides = ({ left, right }) => sides.every((side) => left.startsWith(side) || right.startsWith(side));
      expect(steps.flatMap((step) => step.constants)).toEqual(expect.arrayContaining(constants));
      expect(sides ? comparisons.filter(hasSides) : comparisons).toContainEqual(expect.objectContaining(comparison));
    }
  });

  test('a comparison that was equal is closed, in a later process too', async () => {
    const [miss, hit] = ['01', 'cdab3412'].map((operand) => ({ which: CASE.constant, operand, compare: true }));
    const isOpen = ({ comparisons }) => comparisons.find(({ right }) => right === 'cdab3412').isOpen;
    const steps = await play([miss, miss, hit, miss]);
    expect([isOpen(steps[1]), isOpen(steps[3])]).toEqual([true, false]);
    expect(ofKind('closeness', steps[2].features)).toHaveLength(1);
    const [later] = await play([miss], { known: steps.flatMap(({ features }) => features) });
    expect(later).toMatchObject({ features: [], comparisons: steps[3].comparisons });
  });

  test('the paths of a function like memcpy are no features', async () => {
    const steps = [
      { which: CASE.constant, operand: 'cdab3412' },
      { which: CASE.copy },
      { which: CASE.copy, operand: '01' },
    ];
    expect((await play(steps))[2]).toMatchObject({ result: 3, features: [] });
  });

  const EVERY_CASE = Object.values(CASE).flatMap((which) =>
    [false, true, true, false].map((compare) => ({ which, compare })),
  );

  test('the driver does the same with breakpoints, and what is seen of it holds no address', async () => {
    const [plain, watched, again] = [
      await drive(machine, { target, steps: EVERY_CASE, unwatched: true }),
      await drive(machine, { target, steps: EVERY_CASE }),
      await drive(machine, { target, steps: EVERY_CASE }),
    ];
    expect(plain.steps).toHaveLength(EVERY_CASE.length);
    expect(conductOf(watched)).toEqual(conductOf(plain));
    expect(again).toEqual(watched);
  });

  test.for(['pointer', 'breakpoint', 'writeToCode'])('a bad %s ends the same with breakpoints', async (name) => {
    const steps = ['', '10'].map((operand) => ({ which: CASE[name], operand, compare: true }));
    const plain = await drive(machine, { target, steps, unwatched: true });
    expect(plain.status !== 0 || plain.steps[1].faults.length > plain.steps[0].faults.length).toBe(true);
    expect(conductOf(await drive(machine, { target, steps }))).toEqual(conductOf(plain));
  });
}
