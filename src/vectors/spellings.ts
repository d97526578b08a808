// The other names that a vector may use: those of the NDIS headers.
import { alsoWritten, anyCase } from '../files/spelling.js';
import type { Schema } from '../files/schema.js';
import { CAPABILITY_LAYOUTS } from '../model/capability-checks.js';
import { CAPABILITY_FLAGS } from '../ndis/capability-flags.js';
import { PACKET_FILTER, PACKET_TYPE, POWER_STATE } from '../ndis/constants.js';
import { FIELD, FIELDS } from '../ndis/fields.js';
import { memberPaths, REQUEST_FORMS } from '../ndis/requests.js';
import { STATUS_WORDS } from '../scenario/scenario.js';
import { ADAPTER } from './format.js';

const snake = (word: string): string => word.replace(/[A-Z]/g, '_$&');

const READERS = {
  field: anyCase(
    FIELDS.map(({ name }) => name),
    (name) => FIELD[name].constant,
  ),
  packetType: anyCase(Object.keys(PACKET_TYPE), (word) => `NdisMacPacketType${word}`),
  packetFilter: anyCase(Object.keys(PACKET_FILTER), (word) => `NDIS_PACKET_TYPE_${snake(word)}`),
  flag: anyCase(Object.keys(CAPABILITY_FLAGS), (word) =>
    word.startsWith('NDIS_') ? word : `NDIS_RECEIVE_FILTER_${word}`,
  ),
  power: anyCase(Object.keys(POWER_STATE), (word) => `NdisDeviceState${word}`),
  // NDIS_STATUS_FAILURE is one status, and "failure" is any.
  status: anyCase(STATUS_WORDS, (word) => (['failure', 'any'].includes(word) ? word : `NDIS_STATUS_${snake(word)}`)),
  adapter: anyCase([ADAPTER]),
  capabilityMember: anyCase(Object.values(CAPABILITY_LAYOUTS).flatMap(({ members }) => [...members.keys()])),
  requestMember: anyCase(Object.values(REQUEST_FORMS).flatMap((form) => memberPaths(form))),
  /** As in a C array. Each number has to be whole bytes, or "0x1 0x2" could be read as one. */
  hex: (written: string): string => written.replace(/(?<![\da-z])0x(?=[\da-f]{2})/gi, '').replaceAll(',', ' '),
};

export function spelt(kind: keyof typeof READERS, schema: Schema): Schema {
  return alsoWritten(schema, READERS[kind]);
}
