// Runs npm with these arguments. npm gives up on a download that breaks off midway, so this starts it again.
import { spawnSync } from 'node:child_process';

const TRIES = 4;
const NETWORK_ERROR = /^npm (error|ERR!) (network |code (ECONN\w+|E\w*TIME\w*OUT|EPIPE|EAI_AGAIN|E429|E5\d\d)$)/m;

// On Windows `npm` is a batch file, which only a shell can start; `npm run` says where the script behind it is.
const script = process.env.npm_execpath;
const [program, ...start] = script ? [process.execPath, script] : ['npm'];
const parameters = [...start, '--no-audit', '--no-fund', ...process.argv.slice(2)];

for (let tries = 1; tries <= TRIES; tries++) {
  // A later try keeps what an earlier one fetched.
  const env = tries > 1 ? { ...process.env, npm_config_prefer_offline: 'true' } : process.env;
  const { status, stderr, error } = spawnSync(program, parameters, {
    env,
    stdio: ['inherit', 'inherit', 'pipe'],
    encoding: 'utf8',
  });
  if (error) throw error;
  process.stderr.write(stderr);
  process.exitCode = status ?? 1;
  if (status === 0 || !NETWORK_ERROR.test(stderr)) break;
  if (tries < TRIES) console.error(`The network failed; try ${tries + 1} of ${TRIES}.`);
}
