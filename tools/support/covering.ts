// A greedy covering array: whole settings that between them hold every pair of options.
import type { Random } from '#dist/fuzz/random.js';

export type Setting = Record<string, string>;

interface Option {
  readonly name: string;
  readonly value: string;
  /** The options of other choices that no setting has yet had beside this one. */
  readonly unmet: Set<Option>;
}

const CANDIDATES = 20;

/** @param hides Whether an option keeps the others from showing, so that a setting with it counts only for its own pairs. */
export function coveringSettings(
  choices: Readonly<Record<string, readonly string[]>>,
  hides: (name: string, value: string) => boolean,
  random: Random,
): { settings: Setting[]; pairs: number } {
  const columns = Object.entries(choices).map(([name, values]) =>
    values.map((value): Option => ({ name, value, unmet: new Set() })),
  );
  const all = columns.flat();
  for (const option of all) for (const other of all) if (other.name !== option.name) option.unmet.add(other);
  const pairs = all.reduce((sum, { unmet }) => sum + unmet.size, 0) / 2;
  const isHiding = ({ name, value }: Option): boolean => hides(name, value);
  const counted = (row: Option[]): Option[] => (row.some(isHiding) ? row.filter(isHiding) : row);
  const gain = (option: Option, row: Option[]): number => row.filter((other) => option.unmet.has(other)).length;
  const best = <T>(items: T[], score: (item: T) => number): T =>
    items.map((item) => ({ item, points: score(item) })).reduce((a, b) => (b.points > a.points ? b : a)).item;
  const chance = (): number => random.below(1000) / 1000;

  const rowWith = (row: Option[]): Option[] => {
    const order = columns.map((column) => ({ column, key: random.next() })).sort((a, b) => a.key - b.key);
    for (const { column } of order) {
      if (row.some(({ name }) => name === column[0]!.name)) continue;
      const usable = column.filter((option) => !isHiding(option));
      const judges = counted(row);
      row.push(best(usable, (option) => gain(option, judges) + chance()));
    }
    return row;
  };

  const settings: Setting[] = [];
  for (;;) {
    const first = best(all, (option) => (isHiding(option) ? all.length : 1) * option.unmet.size);
    if (first.unmet.size === 0) return { settings, pairs };
    const rows = Array.from({ length: CANDIDATES }, () => rowWith([first, random.pick([...first.unmet])]));
    const row = best(rows, (each) => counted(each).reduce((sum, option) => sum + gain(option, each), 0));
    for (const option of counted(row))
      for (const other of row) {
        option.unmet.delete(other);
        other.unmet.delete(option);
      }
    settings.push(Object.fromEntries(row.map(({ name, value }) => [name, value])));
  }
}
