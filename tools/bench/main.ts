// `npm run bench -- [PART...] [GROUP...] [FAULT...]`. Figures mean something only on an otherwise idle machine.
// `find` takes --seeds N, --cap SECONDS, --only ours|libfuzzer and --json FILE. `soak` takes --minutes N.
import { cpus } from 'node:os';
import { chooseGroups } from './find/groups.js';
import { readOptions } from './options.js';
import { benchQemu } from './qemu.js';
import { benchScale } from './scale.js';
import { benchSoak } from './soak.js';
import { benchSysSpeed } from './sys-speed.js';
import { benchThroughput } from './throughput.js';
import { benchTimeToFind } from './time-to-find.js';
import { benchVectors } from './vectors.js';

const options = readOptions();

const PARTS: Record<string, () => Promise<void> | void> = {
  vectors: benchVectors,
  'sys-speed': benchSysSpeed,
  qemu: benchQemu,
  scale: benchScale,
  throughput: benchThroughput,
  find: () => benchTimeToFind(groups, options),
  soak: () => benchSoak(options.minutes),
};

const aboutFaults = options.words.filter((word) => !(word in PARTS));
const groups = chooseGroups(aboutFaults);
const named = aboutFaults.length > 0 ? [...options.words, 'find'] : options.words;
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const [name, run] of Object.entries(PARTS)) {
  if (named.length > 0 && !named.includes(name)) continue;
  console.log(`\n## ${name}\n`);
  await run();
}
