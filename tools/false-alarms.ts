// Shows that no correct driver is accused. The model takes every pair of permitted choices, and neither
// the vectors nor the fuzzer may report anything but the warning that an ill-advised choice earns.
// Usage: false-alarms [SCENARIOS PER DRIVER] [SEED] [K/N, to run only that part of the settings]
import { Random } from '#dist/fuzz/random.js';
import { CHOICES, ILL_ADVISED, type Choices } from '#dist/targets/model/choices.js';
import { formatResult } from '#dist/report/terminal.js';
import { fuzz } from '#dist/session/fuzz.js';
import { runVectors } from '#dist/session/run.js';
import type { Vector } from '#dist/vectors/format.js';
import { selectVectors } from '#dist/vectors/select.js';
import { coveringSettings, type Setting } from './support/covering.js';

const OPTIONS: [string, readonly string[]][] = Object.entries(CHOICES);
/** From this many scenarios on, every driver gets every vector. Below, only the pairs at 6.30 do, and the others a share. */
const THOROUGH = 800;
/** Enough for a round that follows another, and for `vary` to move. */
const FEW_ROUNDS = 3;
/** How many settings get the long vectors as they are written. */
const IN_FULL = 2;

const [runs = THOROUGH, seed = 1] = process.argv.slice(2, 4).map(Number);
const [part = 1, parts = 1] = process.argv[4]?.split('/').map(Number) ?? [];

function isDefault(setting: Setting, name: string): boolean {
  const [usual] = CHOICES[name as keyof Choices];
  return (setting[name] ?? usual) === usual;
}

function isLong({ steps }: Vector): boolean {
  return steps.some(({ repeat, everySequence }) => everySequence ?? (repeat && repeat.times > FEW_ROUNDS));
}

function withFewRounds(vector: Vector): Vector {
  const steps = vector.steps.map(({ repeat }, index) =>
    repeat ? { repeat: { ...repeat, times: Math.min(repeat.times, FEW_ROUNDS) } } : vector.steps[index]!,
  );
  return { ...vector, steps };
}

/** With few rounds, less those whose later steps count on all of them. */
async function shortened(vectors: readonly Vector[]): Promise<Vector[]> {
  const { results } = await runVectors(vectors.filter(isLong).map(withFewRounds), { target: 'model', depth: 1 });
  const spoilt = new Set(results.filter(({ failure }) => failure?.rule === null).map(({ id }) => id));
  return vectors.filter(({ id }) => !spoilt.has(id)).map(withFewRounds);
}

// One choice can hide another, as refusing a filter hides how it would match. So each also runs alone.
const alone = OPTIONS.flatMap(([name, options]) => options.slice(1).map((option): Setting => ({ [name]: option })));
// A model that declares no features is spared most of an adapter's life.
const hides = (name: string, value: string): boolean => name === 'features' && value !== 'all';
const { settings: covering, pairs } = coveringSettings(CHOICES, hides, new Random(seed));
const whole = selectVectors();
const short = await shortened(whole);
const shares = Math.ceil(THOROUGH / runs);
const inFull = covering.filter((setting) => isDefault(setting, 'features')).slice(0, IN_FULL);
const totals = { verdicts: 0, frames: 0, alarms: 0 };

for (const [index, setting] of [{}, ...alone, ...covering].entries()) {
  if (index % parts !== part - 1) continue;
  const share = short.filter((_, number) => (number + index + seed) % shares === 0);
  for (const target of ['model', 'model:6.20']) {
    const getsAll = target === 'model' && !alone.includes(setting);
    const [vectors, depth] = inFull.includes(setting) ? [whole, 2] : [getsAll ? short : share, 1];
    // Every other driver leaves the size of its coalescing buffer undeclared.
    const options = {
      target,
      modelChoices: setting as Partial<Choices>,
      coalescingBuffer: index % 2 === 1 ? {} : undefined,
    };
    const { results, summary } = await runVectors(vectors, { ...options, depth });
    const { findings, framesJudged } = await fuzz({
      ...options,
      seed: seed * 1000 + index,
      robustness: index % 4 === 3,
      runs: target === 'model' ? runs : Math.ceil(runs / 4),
    });
    const unusual = Object.fromEntries(Object.entries(setting).filter(([name]) => !isDefault(setting, name)));
    const earned = Object.entries(ILL_ADVISED).flatMap(([name, rule]) => (isDefault(setting, name) ? [] : rule));
    const alarms = [...results, ...findings].filter(
      ({ verdict, failure }) =>
        !['pass', 'skip'].includes(verdict) && !(verdict === 'warn' && earned.some((rule) => rule === failure?.rule)),
    );
    if (alarms.length > 0) console.log(`With ${JSON.stringify(unusual)}:`);
    for (const alarm of alarms) console.log(formatResult(alarm, ['--target', target]));
    for (const finding of findings) if (alarms.includes(finding)) console.log(JSON.stringify(finding.vector));
    totals.verdicts += summary.pass;
    totals.frames += framesJudged;
    totals.alarms += alarms.length;
  }
}

console.log(
  `${OPTIONS.length} choices: ${alone.length} options alone, and ${pairs} pairs in ${covering.length} settings, at 6.20 and 6.30`,
);
console.log(`${totals.verdicts} vectors passed, ${totals.frames} fuzzed frames judged, ${totals.alarms} false alarms`);
process.exitCode = totals.alarms === 0 ? 0 : 1;
