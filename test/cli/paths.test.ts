// Paths that are no plain files, or that collide, as a shell hands them to the command line.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { BIN, scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
scratch.write('good.json', vectorFile({ id: 'good' }));
scratch.write('known.json', { format: 1, ran: ['removed'] });
scratch.write('config.json', { target: 'model', baseline: 'known.json' });
const RUN = 'conform run good.json -t model';
const read = (name: string) => readFileSync(join(scratch.path, name), 'utf8');

async function shell(script: string) {
  const words = ['-c', `conform() { "$NODE" "$BIN" "$@"; }; ${script}`];
  const child = spawn('/bin/sh', words, { cwd: scratch.path, env: { ...process.env, NODE: process.execPath, BIN } });
  const [[status], stdout, stderr] = await Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]);
  return { status: status as number | null, stdout, stderr };
}

describe.runIf(process.platform === 'linux').concurrent('on the command line', () => {
  test.each([
    [`${RUN} --json /proc/a/b.json`, 'cannot write /proc/a/b.json: '],
    ['conform fuzz -t model --out /proc/a/b', 'cannot write /proc/a/b: '],
    ['conform init /proc/a/b', 'cannot write /proc/a/b/ndis-conform.json: '],
    [`${RUN} --html good.json`, 'good.json: --html good.json would overwrite it'],
    ['conform fuzz --config config.json --json known.json', 'and the baseline known.json are the same file'],
    ['conform merge good.json --config config.json --junit config.json', 'and the config config.json are the same'],
    ['conform replay -t model --filters good.json a.pcap --json a.pcap', 'and the capture a.pcap are the same'],
  ])('%s is refused before any work', async (script, message) => {
    expect(await shell(script)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('a report to stdout follows what is printed, in a socket and in a file', async () => {
    const { status, stdout } = await shell(
      `echo first >log; ${RUN} --junit /dev/stdout --json /dev/stderr 2>>log && echo last >>log`,
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(/1 pass[^]*<\/testsuites>\s*$/);
    expect(read('log')).toMatch(/^first\n\{[^]*\}\nlast\n$/);
  });

  test('named pipes carry vectors in and a report out', async () => {
    // The baseline's stale entry has the vectors selected a second time.
    const { status } = await shell(
      `mkfifo in out; cat good.json >in & cat out >got & conform run in --config config.json --json out; wait; test -p out`,
    );
    expect(status).toBe(0);
    expect(JSON.parse(read('got')).results).toMatchObject([{ id: 'good', verdict: 'pass' }]);
  });

  test('SIGTERM ends the wait for a silent pipe', async () => {
    const { stdout } = await shell(
      'mkfifo silent; "$NODE" "$BIN" run silent -t model & exec 3>silent; kill $!; wait $!; echo $?',
    );
    expect(stdout).toBe('143\n');
  });
});
