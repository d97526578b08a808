import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { compileDeclaredSchemas, declareSchema } from '../../src/files/compiled-schema.js';
import '../../src/cli/main.js';
import '../../src/gate/merge.js';
import '../../src/fuzz/campaign.js';

it('the build has compiled the schema of every kind of file, and any other still works', () => {
  const files = compileDeclaredSchemas().map(([file]) => file);
  expect([files.length > 0, files.filter((file) => !existsSync(file))]).toEqual([true, []]);
  const validate = declareSchema({ const: 'unheard of' })();
  expect([validate('unheard of'), validate('other')]).toEqual([true, false]);
});
