// Plays steps on subject.c in a process of its own, since some end it, and prints a line of JSON for each.
// Its arguments are the package's folder and the file of a plan.
import { readFileSync, writeSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [root, file] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(join(root, 'dist', path)).href);
const { target: path, options = {}, steps, known = [], unwatched, warm } = JSON.parse(readFileSync(file, 'utf8'));
const { NativeTarget } = await load('targets/native/target.js');
const { prepareForDriver } = await load('targets/native/system.js');
const { REQUEST_TYPE } = await load('ndis/constants.js');
const { fromImage } = await load('session/native.js');

const subject = path.endsWith('.sys') ? (await fromImage(path, options)).subject : { library: resolve(path) };
prepareForDriver(1);
const target = await NativeTarget.with(subject.library, subject);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const print = (value) => writeSync(1, `${JSON.stringify(value)}\n`);

/** Each step has an adapter of its own, so that the host's restoring of static data comes between any two. */
function withAdapter(use) {
  const live = () => {
    const adapter = target.open({ ndis: '6.30', interface: 'vmq' });
    if (typeof adapter === 'number') return;
    use(adapter);
    adapter.close();
  };
  if (target.inspector) target.inspector.observe(() => {}, live);
  else live();
}

function play(feedback, { which, operand = '', compare }) {
  const buffer = Buffer.alloc(32);
  buffer[0] = which;
  buffer.write(operand, 8, 'hex');
  let comparisons = [];
  const life = (watch) =>
    withAdapter((adapter) => watch(() => adapter.request({ type: REQUEST_TYPE.query, oid: 0xff000001, buffer })));
  const watched = (work) => (comparisons = feedback.comparisonsIn(work));
  const plain = (work) => work();
  if (feedback && compare === 'life') watched(() => life(plain));
  else life(feedback && compare ? watched : plain);
  return {
    result: buffer.readUInt32LE(),
    faults: target.takeEvents().filter(({ kind }) => kind === 'violation' || kind === 'limit'),
    features: feedback?.takeFeatures(),
    constants: feedback?.takeConstants(),
    comparisons: comparisons.map((each) => ({ ...each, left: hex(each.left), right: hex(each.right) })),
  };
}

if (warm) play(undefined, { which: 0 });
const feedback = unwatched ? undefined : target.feedback();
feedback?.know(known);
print({ guided: feedback !== undefined });
for (const step of steps) print(play(feedback, step));
