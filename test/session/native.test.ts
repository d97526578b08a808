import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { infsBeside } from '../../src/session/native.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.for([
  ['the one of its name, in any case', { 'a.inf': 'nic.sys', 'NIC.INF': '' }, ['NIC.INF']],
  ['one that names it', { 'a.inf': '', 'b.inf': utf16('ServiceBinary = %12%\\Nic.sys') }, ['b.inf']],
  ['the only one, for a driver that was renamed', { 'old.inf': 'old.sys' }, ['old.inf']],
  ["not another driver's", { 'tap.sys': '', 'tap.inf': '', 'wan.sys': '', 'oem.inf': 'wan.sys' }, []],
] as const)('the INF beside a .sys is %s', ([name, files, expected]) => {
  for (const [file, content] of Object.entries(files)) scratch.write(`${name}/${file}`, content);
  expect(infsBeside(scratch.write(`${name}/nic.sys`, '')).map((path) => basename(path))).toEqual(expected);
});
