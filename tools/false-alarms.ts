// Shows that no correct driver is accused. The model takes every pair of permitted choices, and neither
// the vectors nor the fuzzer may report anything but the warning that an ill-advised choice earns.
// Usage: false-alarms [SCENARIOS PER DRIVER] [SEED]
import { Dice } from '#dist/fuzz/dice.js';
import { CHOICES, ILL_ADVISED, type Choices } from '#dist/model/target/choices.js';
import { formatResult } from '#dist/report/terminal.js';
import { fuzz } from '#dist/session/fuzz.js';
import { runVectors } from '#dist/session/run.js';
import { selectVectors } from '#dist/vectors/select.js';

type Setting = Record<string, string>;

const OPTIONS: [string, readonly string[]][] = Object.entries(CHOICES);
const [runs = 100, seed = 1] = process.argv.slice(2).map(Number);

function isDefault(setting: Setting, name: string): boolean {
  const [usual] = CHOICES[name as keyof Choices];
  return (setting[name] ?? usual) === usual;
}

function pairsIn(setting: Setting): string[] {
  const chosen = OPTIONS.map(([name]) => `${name}=${setting[name]}`);
  return chosen.flatMap((first, i) => chosen.slice(i + 1).map((second) => `${first} ${second}`));
}

function allPairs(): Set<string> {
  const each = OPTIONS.map(([name, options]) => options.map((option) => `${name}=${option}`));
  return new Set(
    each.flatMap((firsts, i) =>
      each
        .slice(i + 1)
        .flat()
        .flatMap((second) => firsts.map((first) => `${first} ${second}`)),
    ),
  );
}

/** A greedy covering array: whole settings that between them hold every pair of options. */
function coveringSettings(): Setting[] {
  const dice = new Dice(seed);
  const missing = allPairs();
  const settings: Setting[] = [];
  while (missing.size > 0) {
    const needed = Object.fromEntries([...missing][0]!.split(' ').map((choice) => choice.split('='))) as Setting;
    const candidates = Array.from({ length: 100 }, (): Setting => ({
      ...Object.fromEntries(OPTIONS.map(([name, options]) => [name, dice.pick(options)])),
      ...needed,
    }));
    const gains = candidates.map((candidate) => pairsIn(candidate).filter((pair) => missing.has(pair)).length);
    const best = candidates[gains.indexOf(Math.max(...gains))]!;
    for (const pair of pairsIn(best)) missing.delete(pair);
    settings.push(best);
  }
  return settings;
}

// One choice can hide another, as refusing a filter hides how it would match. So each also runs alone.
const alone = OPTIONS.flatMap(([name, options]) => options.slice(1).map((option): Setting => ({ [name]: option })));
const covering = coveringSettings();
const vectors = selectVectors();
const totals = { verdicts: 0, frames: 0, alarms: 0 };

for (const [index, setting] of [{}, ...alone, ...covering].entries()) {
  for (const target of ['model', 'model:6.20']) {
    // Every other driver leaves the size of its coalescing buffer undeclared.
    const options = {
      target,
      modelChoices: setting as Partial<Choices>,
      coalescingBuffer: index % 2 === 1 ? {} : undefined,
    };
    const { results, summary } = await runVectors(vectors, options);
    const { findings, framesJudged } = await fuzz({
      ...options,
      seed: seed * 1000 + index,
      robustness: index % 4 === 3,
      runs: target === 'model' ? runs : Math.ceil(runs / 4),
    });
    const earned = Object.entries(ILL_ADVISED).flatMap(([name, rule]) => (isDefault(setting, name) ? [] : rule));
    const alarms = [...results, ...findings].filter(
      ({ verdict, failure }) =>
        !['pass', 'skip'].includes(verdict) && !(verdict === 'warn' && earned.some((rule) => rule === failure?.rule)),
    );
    if (alarms.length > 0) console.log(`With ${JSON.stringify(setting)}:`);
    for (const alarm of alarms) console.log(formatResult(alarm, ['--target', target]));
    for (const finding of findings) if (alarms.includes(finding)) console.log(JSON.stringify(finding.vector));
    totals.verdicts += summary.pass;
    totals.frames += framesJudged;
    totals.alarms += alarms.length;
  }
}

console.log(
  `${OPTIONS.length} choices: ${alone.length} options alone, and ${allPairs().size} pairs in ${covering.length} settings, at 6.20 and 6.30`,
);
console.log(`${totals.verdicts} vectors passed, ${totals.frames} fuzzed frames judged, ${totals.alarms} false alarms`);
process.exitCode = totals.alarms === 0 ? 0 : 1;
