// `npm run bench [PART...] [FAULT...]`. Figures mean something only on an otherwise idle machine.
import { cpus } from 'node:os';
import { faultNamed } from '../faults/catalogue.js';
import { benchQemu } from './qemu.js';
import { benchScale } from './scale.js';
import { benchSys } from './sys.js';
import { benchSoak, benchThroughput } from './throughput.js';
import { benchTimeToFind } from './time-to-find.js';
import { benchVectors } from './vectors.js';

const PARTS: Record<string, (faults: string[]) => Promise<void> | void> = {
  vectors: benchVectors,
  sys: benchSys,
  qemu: benchQemu,
  scale: benchScale,
  throughput: benchThroughput,
  find: benchTimeToFind,
  soak: benchSoak,
};

const words = process.argv.slice(2);
const faults = words.filter((word) => !(word in PARTS)).map((word) => faultNamed(word).name);
const chosen = Object.keys(PARTS).filter((name) => words.length === 0 || words.includes(name));
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await PARTS[name]!(faults);
}
