import fc from 'fast-check';
import { CLI, measureNode, median, memoryOfTree, table } from './measure.js';
import { FRAME_RECORD } from './plain-records.js';

const SECONDS = 30;

/** Frames a second, by the fuzzer's own closing line; its time includes starting up. */
function rateIn(stdout: string): { frames: number; rate: number } {
  const [, count, seconds] = /([\d,]+) frames judged in ([\d.]+) s/.exec(stdout)!;
  const frames = Number(count!.replaceAll(',', ''));
  return { frames, rate: frames / Number(seconds) };
}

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

export async function benchThroughput(): Promise<void> {
  await measureNode(fuzzExample('100ms'));
  const judged = async (...flags: string[]): Promise<number> =>
    rateIn((await measureNode(fuzzExample(`${SECONDS}s`, ...flags))).stdout).rate;
  const before = recordsPerSecond();
  const [one, two] = [await judged(), await judged('--jobs', '2')];
  const plain = (before + recordsPerSecond()) / 2;
  console.log(`${SECONDS} s each; fast-check for 3 s before and after.`);
  console.log(
    table(
      ['', 'a second', 'ratio'],
      [
        ['frame records that plain fast-check generates', Math.round(plain), ''],
        ['frames judged, one job', Math.round(one), `${(one / plain).toFixed(2)} times plain`],
        ['frames judged, two jobs', Math.round(two), `${(two / one).toFixed(2)} times one job`],
      ],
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
