import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { fromImage } from '../../src/session/native.js';
import { NativeTarget } from '../../src/targets/native/target.js';
import { describeLife } from '../host/life.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
let target: NativeTarget;

beforeAll(async () => {
  const image = join(scratch.path, 'life.sys');
  const { status, stderr } = cli(['build', '--sys', packagePath('test/host/life'), '-o', image]);
  if (status !== 0) throw new Error(stderr);
  const { subject } = await fromImage(image, { device: [packagePath('test/host/life/device')] });
  target = await NativeTarget.with(subject.library, subject);
});

describeLife(() => target);
