// Compiles and bundles src/, and with --tools compiles tools/. It is plain JavaScript because it runs before that.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compileBreakpoints } from './breakpoints.js';
import { node, root } from './node.js';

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
  // tsc on its own writes nothing, so dist/ never holds a new loader beside the vectors that an old one prepared.
  node('node_modules/typescript/bin/tsc', '-p', project, '--noEmit', 'false');
}

compile('.', 'src', 'dist');
node('scripts/bundle.js');
// Where there is no compiler, code without instrumentation is fuzzed unguided.
if (process.arch === 'x64')
  ['cc', 'gcc'].some((compiler) => compileBreakpoints(compiler, process.platform, join(root, 'dist/bundle')));
if (process.argv.includes('--tools')) compile('tools', 'tools', '.build/tools');
