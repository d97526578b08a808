// `npm start`: the main job. Vectors against the model and the C example, then a brief fuzz, with reports.
import { spawnSync } from 'node:child_process';
import { packagePath } from '#dist/files/package.js';

const JOBS: Record<string, string[]> = {
  model: ['run', '--target', 'model'],
  'model-6.20': ['run', 'ndis620-vmq', '--target', 'model:6.20'],
  example: ['run', '--target', 'example'],
  fuzz: ['fuzz', '--target', 'example', '--time', '3s'],
};

let worst = 0;
for (const [name, command] of Object.entries(JOBS)) {
  console.log(`\n$ ndis-conform ${command.join(' ')}`);
  const reports = ['--junit', `reports/${name}.xml`, '--json', `reports/${name}.json`];
  const { status } = spawnSync(process.execPath, [packagePath('bin/ndis-conform.js'), ...command, ...reports], {
    stdio: 'inherit',
  });
  worst = Math.max(worst, status ?? 2);
}
console.log(`\n${worst === 0 ? 'All conform.' : 'Not all passed.'} The JUnit and JSON reports are in reports/.`);
process.exitCode = worst;
