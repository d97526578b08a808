// `--device qemu:DEVICE,options`, as the user writes it.
import { SetupError } from '../../files/errors.js';

const PREFIX = 'qemu:';

/** The host decides where the device sits and what it is wired to. */
const OWN_OPTIONS = ['driver', 'id', 'bus', 'addr', 'multifunction', 'netdev', 'romfile'];

export interface QemuDevice {
  /** As `-device help` lists it. */
  readonly name: string;
  /** Each is `key=value` in QEMU's notation, where a comma is doubled. */
  readonly options: readonly string[];
}

/** Whether a value of `--device` is something other than a path. */
export function isQemuDevice(text: string): boolean {
  return text.startsWith(PREFIX);
}

export function keyOf(option: string): string {
  return option.slice(0, option.indexOf('='));
}

/** Throws a {@link SetupError} for what can be seen to be wrong without asking QEMU. */
export function parseQemuDevice(text: string): QemuDevice {
  const refusal = (cause: string): SetupError => new SetupError(`cannot use the device ${text}: ${cause}`);
  const [, name, rest] = /^([^,]*),?(.*)$/s.exec(text.slice(PREFIX.length))!;
  if (!/^\w[\w.-]*$/.test(name!) || name === 'help')
    throw refusal('name a network device of QEMU, as in qemu:igb or qemu:virtio-net-pci,mac=02:00:00:00:00:01');
  const options = rest!.match(/(?:[^,]|,,)+/g) ?? [];
  for (const option of options) {
    if (!/^\w[\w.-]*=\P{Cc}*$/u.test(option)) throw refusal(`write the option "${option}" as NAME=VALUE`);
    if (OWN_OPTIONS.includes(keyOf(option)))
      throw refusal(`ndis-conform sets the option ${keyOf(option)} itself, so leave it out`);
  }
  return { name: name!, options };
}
