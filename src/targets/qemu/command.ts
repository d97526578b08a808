// The command line of QEMU. native/host/src/device/qemu_process.c runs it.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { SetupError } from '../../files/errors.js';
import { keyOf, parseQemuDevice, type QemuDevice } from './device.js';

export const QEMU_VARIABLE = 'NDIS_CONFORM_QEMU';
const USUAL_PROGRAM = 'qemu-system-x86_64';
const DEFAULT_MAC = '52:54:00:12:34:56';

/** QEMU inherits these; see qemu_system.h. */
const DESCRIPTOR = { qtest: 3, monitor: 4, wire: 5, ram: 6, rom: 7 };
const RAM = '2G';
/** With the PIT, the clock would never stand still. The others only make a reset slower. */
const LEFT_OUT = ['pit', 'pic', 'acpi', 'smm', 'sata', 'smbus', 'usb', 'i8042', 'vmport'];

/** It crosses to the child process as JSON. */
export interface Qemu {
  /** As the user named it. */
  readonly label: string;
  readonly device: QemuDevice;
  /** The first is the program's whole path. */
  readonly words: readonly string[];
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findProgram(label: string, environment: NodeJS.ProcessEnv): string {
  const named = environment[QEMU_VARIABLE];
  const name = named || USUAL_PROGRAM;
  const folders = name.includes('/') ? [''] : (environment.PATH ?? '').split(delimiter).filter(Boolean);
  const found = folders.map((folder) => resolve(folder, name)).find(isProgram);
  if (found) return found;
  throw new SetupError(
    named
      ? `the device ${label} needs QEMU, and ${QEMU_VARIABLE} names ${named}, which is not a program that can be run`
      : `the device ${label} needs QEMU, and ${USUAL_PROGRAM} is not on the PATH. Install it (the package qemu-system-x86 on Debian, Ubuntu and Fedora), or name your own build in ${QEMU_VARIABLE}`,
  );
}

function deviceArgument({ name, options }: QemuDevice): string {
  const mac = options.some((option) => keyOf(option) === 'mac') ? [] : [`mac=${DEFAULT_MAC}`];
  return [name, 'id=nic', 'netdev=wire', 'addr=3', 'romfile=', ...mac, ...options].join(',');
}

/** Throws a {@link SetupError} if the text is wrong, or there is no QEMU to run. */
export function qemuFor(label: string, environment = process.env, platform = process.platform): Qemu {
  const device = parseQemuDevice(label);
  if (platform !== 'linux') throw new SetupError(`cannot use the device ${label}: QEMU devices work on Linux only`);
  const words = [
    [findProgram(label, environment), '-nodefaults', '-no-user-config', '-display', 'none'],
    ['-machine', ['q35', 'memory-backend=ram', ...LEFT_OUT.map((part) => `${part}=off`)].join(',')],
    ['-accel', 'tcg,tb-size=1', '-icount', 'shift=0,sleep=off', '-m', RAM],
    ['-object', `memory-backend-file,id=ram,size=${RAM},share=on,mem-path=/proc/self/fd/${DESCRIPTOR.ram}`],
    ['-bios', `/proc/self/fd/${DESCRIPTOR.rom}`],
    ['-chardev', `socket,id=bus,fd=${DESCRIPTOR.qtest}`, '-object', 'qtest,id=qtest,chardev=bus,log=none'],
    ['-chardev', `socket,id=monitor,fd=${DESCRIPTOR.monitor}`, '-mon', 'monitor,mode=control'],
    ['-netdev', `socket,id=wire,fd=${DESCRIPTOR.wire}`],
    // A virtio device then acts on a notification at once, and not in a later turn of the main loop.
    ['-global', 'virtio-net-pci-base.ioeventfd=off'],
    ['-device', deviceArgument(device)],
  ];
  return { label, device, words: words.flat() };
}
