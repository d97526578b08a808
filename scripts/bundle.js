// Writes dist/bundle/, from which the command line and its child processes start: Node loads a few large CommonJS files
// much faster than many small modules. The library is the rest of dist/.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { compileDeclaredSchemas } from '../dist/files/compiled-schema.js';
import { packagePath } from '../dist/files/package.js';
import { prepareVectorFiles } from '../dist/vectors/load.js';
import { shippedFiles } from '../dist/vectors/select.js';
// For the schemas that these declare.
import '../dist/cli/main.js';
import '../dist/gate/merge.js';
import '../dist/fuzz/campaign.js';

const ENTRIES = { cli: 'cli/main.js', child: 'session/child.js', 'code-cache': 'files/code-cache.js' };

/** The dependencies that a short run loads, and pe-library, which Node 20 cannot `require`. The others stay outside. */
const TAKEN_IN = ['commander', 'fastest-levenshtein', 'fdir', 'jsonc-parser', 'pe-library', 'picomatch', 'tinyglobby'];

function licenceOf(name) {
  const file = readdirSync(packagePath('node_modules', name)).find((each) => /^licen[cs]e/i.test(each));
  return `${name}\n\n${readFileSync(packagePath('node_modules', name, file), 'utf8')}`;
}

// Each on its own, so that none loads code which only another needs.
for (const [name, entry] of Object.entries(ENTRIES)) {
  await build({
    input: { [name]: packagePath('dist', entry) },
    cwd: packagePath(),
    platform: 'node',
    // jsonc-parser's main file hides its imports from a bundler.
    resolve: { mainFields: ['module', 'main'] },
    external: (id) => !id.startsWith('.') && !isAbsolute(id) && !TAKEN_IN.includes(id),
    preserveEntrySignatures: 'allow-extension',
    output: {
      dir: packagePath('dist/bundle'),
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      entryFileNames: '[name].cjs',
      chunkFileNames: `${name}-[name].cjs`,
      comments: false,
    },
  });
}
writeFileSync(packagePath('dist/bundle/LICENSES.txt'), TAKEN_IN.map(licenceOf).join('\n\n'));
for (const [file, code] of compileDeclaredSchemas()) writeFileSync(file, code);
prepareVectorFiles(shippedFiles());
