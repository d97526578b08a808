import { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { writeAtomically } from '../files/write.js';
import type { CapturedFrame } from '../frames/capture/frame.js';
import { formatPcap } from '../frames/capture/write.js';
import { ModelTarget } from '../targets/model/model.js';
import { plural, visible } from '../report/text.js';
import { withPlayback } from '../runner/playback.js';
import { framesOf as framesOfBurst } from '../scenario/burst.js';
import { Filler } from '../scenario/filler.js';
import { compileFor } from '../vectors/compile.js';
import type { Vector } from '../vectors/format.js';
import { selectVectors } from '../vectors/select.js';

/** The model stands in for the adapter, whose address and limits some frames depend on. No `expect` is looked at. */
function framesOf(vector: Vector): CapturedFrame[] {
  const ndis = vector.ndis.at(-1)!;
  const frames: CapturedFrame[] = [];
  withPlayback(new ModelTarget(ndis), { ndis, interface: vector.interface }, {}, (playback) => {
    const { state, capabilities } = playback;
    const filler = new Filler(state, capabilities);
    let timestamp = 0n;
    playback.start();
    for (const json of vector.steps) {
      const written = compileFor(json, capabilities);
      for (const step of filler.plain(written)) {
        const arriving = step.kind === 'receive' ? [step.frame] : step.kind === 'burst' ? framesOfBurst(step) : [];
        for (const bytes of arriving) frames.push({ bytes, originalLength: bytes.length, timestamp });
        if (step.kind === 'advance') timestamp += BigInt(step.milliseconds) * 1_000_000n;
        else if (arriving.length === 0) playback.play(step);
      }
    }
    return frames;
  });
  return frames;
}

function pcap(sources: string[], { id, output }: { id?: string; output: string }): void {
  const vectors = selectVectors(sources, { ids: id === undefined ? [] : [id] });
  const vector = vectors.length === 1 ? vectors[0] : vectors.find((each) => each.id === id);
  if (!vector)
    throw new SetupError(
      `the selection has ${plural(vectors.length, 'vector')}; name one with --id${vectors[0] ? `, such as ${vectors[0].id}` : ''}`,
    );
  const frames = framesOf(vector);
  if (frames.length === 0) throw new SetupError(`${vector.id} receives no frame`);
  writeAtomically(output, formatPcap(frames));
  console.log(visible(`${output}: ${plural(frames.length, 'frame')} of ${vector.id}`));
}

export function pcapCommand(): Command {
  return new Command('pcap')
    .description("write a vector's frames as a pcap file, for Wireshark")
    .argument('[selection...]', 'suites, files and folders (default: all that ship)')
    .option('--id <id>', 'the vector, unless the selection has just one')
    .requiredOption('-o, --output <file>', 'the file to write')
    .action(pcap);
}
