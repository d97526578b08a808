// Compiles and bundles src/, and with --tools compiles tools/. It is plain JavaScript because it runs before that.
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

function node(...parameters) {
  const { status } = spawnSync(process.execPath, parameters, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function compile(project, source, output) {
  prune(join(root, output), join(root, source));
  node('node_modules/typescript/bin/tsc', '-p', project);
}

compile('.', 'src', 'dist');
node('scripts/bundle.js');
if (process.argv.includes('--tools')) compile('tools', 'tools', '.build/tools');
