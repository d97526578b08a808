import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, digestOf, folderDigest } from '#dist/build/cache.js';
import { packagePath } from '#dist/files/package.js';
import { applyEdits } from '../../faults/builder.js';
import type { Variant } from './fuzzer.js';

/** The miniport's project takes its device's engine from the other one. */
const EXAMPLES = ['example', 'example-miniport'];

/** A folder with both examples, edited. Its path follows from its content, so that `build` can reuse its work. */
export function sourcesOf(variant: Variant): Promise<string> {
  const digests = EXAMPLES.map((name) => folderDigest(packagePath('native', name)));
  return cached(`bench-source-${digestOf(digests, variant.edits)}`, (folder) => {
    for (const name of EXAMPLES) cpSync(packagePath('native', name), join(folder, name), { recursive: true });
    for (const [file, text] of applyEdits(variant)) writeFileSync(join(folder, 'example', file), text);
  });
}
