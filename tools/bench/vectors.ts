import { CLI, measureNode, median, table, type Measured } from './measure.js';

const ROUNDS = 7;
const GOAL = { seconds: 2, megabytes: 200 };

/** Every vector against the native example, as a whole process, next to a Node that does nothing. */
export async function benchVectors(): Promise<void> {
  // Compiles the example, which is not to be timed.
  await measureNode([CLI, 'run', '--target', 'example', '--id', 'vmq/tags']);
  const idle: Measured[] = [];
  const runs: Measured[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    idle.push(await measureNode(['-e', '']));
    runs.push(await measureNode([CLI, 'run', '--target', 'example']));
  }
  console.log(`${runs[0]!.stdout.trim()}; medians of ${ROUNDS} runs`);
  const rows = (['seconds', 'megabytes'] as const).map((unit) => {
    const [value, floor] = [median(runs.map((run) => run[unit])), median(idle.map((run) => run[unit]))];
    return [unit, value.toFixed(2), (value / GOAL[unit]).toFixed(2), (value / floor).toFixed(1)];
  });
  console.log(table(['', 'all vectors', 'share of the goal', 'times an idle Node'], rows));
}
