import { CLI, measureNode, median, table, type Measured } from './measure.js';

const ROUNDS = 11;
const LIMIT_MEGABYTES = 250;
const RUN = [CLI, 'run', '--target', 'example'];
const ONE = ['--id', 'vmq/vlan-id/equal'];

/** The first is the measure of the others. A limit is in times that. */
const CASES = [
  { name: 'an idle Node', parameters: ['-e', ''] },
  { name: 'one vector by id', parameters: [...RUN, ...ONE], limit: 3 },
  { name: 'the whole run', parameters: RUN, limit: 17 },
];

function against(value: number, digits: number, limit: number | undefined): string {
  return value.toFixed(digits) + (limit === undefined ? '' : ` (${value <= limit ? 'within' : 'OVER'} ${limit})`);
}

/** The cases take turns, so that a change in the machine's load meets them all. */
async function measureCases(): Promise<void> {
  const runs = CASES.map((): Measured[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, { parameters }] of CASES.entries()) runs[index]!.push(await measureNode(parameters));
  const medianOf = (index: number, unit: 'seconds' | 'megabytes'): number =>
    median(runs[index]!.map((run) => run[unit]));
  const rows = CASES.map(({ name, limit }, index) => [
    name,
    medianOf(index, 'seconds').toFixed(3),
    against(medianOf(index, 'seconds') / medianOf(0, 'seconds'), 1, limit),
    against(medianOf(index, 'megabytes'), 0, limit && LIMIT_MEGABYTES),
  ]);
  console.log(table([`median of ${ROUNDS}`, 'seconds', 'times an idle Node', 'peak MB of all processes'], rows));
}

/** One vector and all of them against the native example, as whole processes, next to a Node that does nothing. */
export async function benchVectors(): Promise<void> {
  // Fills the caches, which is not to be timed.
  console.log((await measureNode(RUN)).stdout);
  await measureCases();
  const { NODE_EXTRA_CA_CERTS } = process.env;
  if (!NODE_EXTRA_CA_CERTS) return;
  console.log('\nWithout NODE_EXTRA_CA_CERTS, which is set here and slows every start of Node:\n');
  delete process.env.NODE_EXTRA_CA_CERTS;
  await measureCases();
  process.env.NODE_EXTRA_CA_CERTS = NODE_EXTRA_CA_CERTS;
}
