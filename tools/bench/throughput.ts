import fc from 'fast-check';
import { execute } from '../support/programs.js';
import { CLI, framesPerSecondIn, measureNode, median, memoryOfTree, table } from './measure.js';
import { FRAME_RECORD } from './plain-records.js';

const SECONDS = 30;
const ROUNDS = 3;

function fuzzExample(time: string, ...flags: string[]): string[] {
  return [CLI, 'fuzz', '--target', 'example', '--seed', '1', '--time', time, ...flags];
}

function recordsPerSecond(): number {
  const began = performance.now();
  let count = 0;
  for (let seed = 0; performance.now() - began < 3000; seed++)
    count += fc.sample(FRAME_RECORD, { seed, numRuns: 1000 }).length;
  return (count * 1000) / (performance.now() - began);
}

/** Watching its memory would take from the second core. */
function framesPerSecond(time: string, ...flags: string[]): number {
  return framesPerSecondIn(execute(process.execPath, fuzzExample(time, ...flags)));
}

/** A machine's speed drifts, so each round has its own ratios. */
export function benchThroughput(): void {
  framesPerSecond('100ms');
  const rounds = Array.from({ length: ROUNDS }, () => {
    const plain = recordsPerSecond();
    const [one, two] = [framesPerSecond(`${SECONDS}s`), framesPerSecond(`${SECONDS}s`, '--jobs', '2')];
    return [plain, one, two, one / plain, two / one];
  });
  const medians = rounds[0]!.map((_, column) => median(rounds.map((round) => round[column]!)));
  const cells = (figures: number[]): string[] => figures.map((figure) => figure.toFixed(figure < 1000 ? 2 : 0));
  console.log(`A second: records that plain fast-check generates in 3 s, and frames judged in ${SECONDS} s.`);
  console.log(
    table(
      ['round', 'plain', 'one job', 'two jobs', 'one job / plain', 'two jobs / one'],
      [...rounds.map((round, index) => [index + 1, ...cells(round)]), ['median', ...cells(medians)]],
    ),
  );
}

/** Ten minutes against the correct example: no finding, which would make the command fail, and flat memory. */
export async function benchSoak(): Promise<void> {
  const byMinute: number[][][] = Array.from({ length: 11 }, () => []);
  const { stdout } = await measureNode(fuzzExample('10m'), (pid, seconds) => {
    // The ten seconds before each full minute, as memory rises and falls between collections.
    if (seconds % 60 > 49 && seconds % 60 < 59) byMinute[Math.ceil(seconds / 60)]?.push(memoryOfTree(pid, 'VmRSS'));
  });
  const at = (minute: number, process: number): number =>
    median(byMinute[minute]!.map((sample) => sample[process] ?? 0));
  const rows = ['the command', 'its job'].map((name, process) => [
    name,
    at(1, process).toFixed(0),
    at(10, process).toFixed(0),
    (at(10, process) / at(1, process)).toFixed(2),
  ]);
  console.log(stdout.trim().split('\n').at(-1));
  console.log(table(['resident MB', 'after 1 minute', 'after 10 minutes', 'ratio'], rows));
}
