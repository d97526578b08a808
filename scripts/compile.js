// Compiles src/, and with --tools also tools/. It is plain JavaScript because it runs before anything is compiled.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** tsc leaves the output of a deleted source behind, and it would be packed. */
function prune(output, source) {
  for (const entry of existsSync(output) ? readdirSync(output, { withFileTypes: true }) : []) {
    const origin = join(source, entry.name.replace(/\.(js|d\.ts)$/, '.ts'));
    if (!existsSync(origin)) rmSync(join(output, entry.name), { recursive: true, force: true });
    else if (entry.isDirectory()) prune(join(output, entry.name), origin);
  }
}

function compile(project, source, output) {
  prune(join(root, output), join(root, source));
  const tsc = ['node_modules/typescript/bin/tsc', '-p', project];
  const { status } = spawnSync(process.execPath, tsc, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

compile('.', 'src', 'dist');
if (process.argv.includes('--tools')) compile('tools', 'tools', '.build/tools');
