import { CLI, measureNode, median, table } from './measure.js';
import { memoryOfTree } from './processes.js';
import { EXAMPLES } from './throughput.js';

const SAMPLE_MS = 250;

/** Returns rows of the table. A finding makes the command fail, and so this too. */
async function soak(target: string, minutes: number): Promise<string[][]> {
  const byMinute = Array.from({ length: minutes }, (): [number, number][] => []);
  const sample = (pid: number, seconds: number): void => {
    // The ten seconds before each full minute, as memory rises and falls between collections.
    if (seconds % 60 < 49 || seconds % 60 > 59) return;
    const [own, ...children] = memoryOfTree(pid, 'VmRSS');
    byMinute[Math.floor(seconds / 60)]?.push([own!, children.reduce((sum, part) => sum + part, 0)]);
  };
  const command = [CLI, 'fuzz', '--target', target, '--seed', '1', '--time', `${minutes}m`];
  const { stdout } = await measureNode(command, sample, SAMPLE_MS);
  console.log(stdout.trim().split('\n').at(-1));
  return ['the command', 'its children'].map((name, column) => {
    const [first, last] = [0, minutes - 1].map((minute) => median(byMinute[minute]!.map((each) => each[column]!)));
    return [`${target}, ${name}`, first!.toFixed(0), last!.toFixed(0), (last! / first!).toFixed(2)];
  });
}

/** The correct examples, side by side. */
export async function benchSoak(minutes: number): Promise<void> {
  const rows = await Promise.all(EXAMPLES.map((target) => soak(target, minutes)));
  console.log(table(['resident MB', 'after minute 1', `after minute ${minutes}`, 'ratio'], rows.flat()));
}
