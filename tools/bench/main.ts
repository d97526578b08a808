// `npm run bench [PART...]`. Figures mean something only on an otherwise idle machine.
import { cpus } from 'node:os';
import { benchVectors } from './vectors.js';

const PARTS: Record<string, () => Promise<void>> = { vectors: benchVectors };

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !(name in PARTS));
if (unknown) throw new Error(`there is no part "${unknown}"; the parts are ${Object.keys(PARTS).join(', ')}`);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await PARTS[name]!();
}
