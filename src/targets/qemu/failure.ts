// What to tell the user when QEMU does not start, or ends.
import type { Qemu } from './command.js';

/** The child's exit code after it has written QEMU's fate to its last words; see qemu_process.c. */
export const EXIT_DEVICE_FAILED = 86;

/** Has the child end its QEMU, reap it, and then end itself. Node has no use for this signal. */
export const END_WITH_QEMU = 'SIGPWR';

function causeIn(said: string, { device: { name }, words: [program] }: Qemu): string | undefined {
  const property = /Property '[^']*\.([\w-]+)' not found/.exec(said)?.[1];
  if (said.includes('is not a valid device model name')) {
    const version = name.startsWith('igb') ? ` ${name} needs QEMU 8 or later.` : '';
    return `this QEMU has no device ${name}.${version} \`${program} -device help\` lists those that it has`;
  }
  if (['netdev', 'addr', 'romfile', 'mac'].includes(property!) || /No '.*' bus found|a pluggable device/.test(said))
    return `${name} is not a PCI network adapter`;
  if (property) return `${name} has no option ${property}. \`${program} -device ${name},help\` lists its options`;
  return undefined;
}

/** @param lastWords A line on what became of QEMU, and then the end of what it printed. */
export function qemuFailure(qemu: Qemu, lastWords: string, hadStarted: boolean): string {
  const [fate, ...said] = lastWords.trimEnd().split('\n');
  const quoted = said.map((line) => `\n  ${line}`).join('');
  if (hadStarted) return `the device ${qemu.label} is gone, so the run stops without a verdict: ${fate}${quoted}`;
  return `cannot use the device ${qemu.label}: ${causeIn(lastWords, qemu) ?? fate! + quoted}`;
}
