import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import { CLI, measureNode, median, table, type Measured } from './measure.js';

const ROUNDS = 3;
const FACTOR = 10;

/** Writes one file with so many copies of every shipped vector: the worst case for a loader that is not linear. */
function copies(folder: string, count: number): string {
  const vectors = readdirSync(packagePath('vectors'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .flatMap(
      (name) =>
        (JSON.parse(readFileSync(packagePath('vectors', name), 'utf8')) as { vectors: { id: string }[] }).vectors,
    );
  const all = Array.from({ length: count }, (_, copy) =>
    vectors.map((vector) => ({ ...vector, id: `${copy}/${vector.id}` })),
  ).flat();
  const path = join(folder, `${count}.json`);
  writeFileSync(path, JSON.stringify({ format: 1, vectors: all }));
  return path;
}

/** Ten times the shipped vectors next to the shipped vectors, as whole processes. */
export async function benchScale(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'ndis-conform-scale-'));
  try {
    const files = [copies(folder, 1), copies(folder, FACTOR)];
    const rows: string[][] = [];
    for (const command of [['validate'], ['run', '--target', 'model']]) {
      const runs: Measured[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++)
        for (const [index, file] of files.entries()) runs[index]!.push(await measureNode([CLI, ...command, file]));
      const [once, tenfold] = runs.map((each) => median(each.map(({ seconds }) => seconds)));
      rows.push([command.join(' '), once!.toFixed(2), tenfold!.toFixed(2), (tenfold! / once!).toFixed(1)]);
    }
    console.log(`Medians of ${ROUNDS} runs; the goal is a ratio of at most ${FACTOR}`);
    console.log(table(['', 'seconds, shipped', `seconds, ${FACTOR} times as many`, 'ratio'], rows));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
