// Writes dist/bundle/, from which the command line and its child processes start: Node loads a few large modules much
// faster than many small ones. Dependencies stay outside it. The library is the rest of dist/.
import { writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { compileDeclaredSchemas } from '../dist/files/compiled-schema.js';
import { packagePath } from '../dist/files/package.js';
// For the schemas that these declare.
import '../dist/cli/main.js';
import '../dist/gate/merge.js';
import '../dist/session/campaign.js';

await build({
  input: { cli: packagePath('dist/cli/main.js'), child: packagePath('dist/session/child.js') },
  cwd: packagePath(),
  platform: 'node',
  external: (id, importer) => importer !== undefined && !id.startsWith('.') && !id.startsWith(packagePath()),
  output: { dir: packagePath('dist/bundle'), comments: false },
});
for (const [file, code] of compileDeclaredSchemas()) writeFileSync(file, code);
