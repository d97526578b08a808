// Where our headers are.
import { packagePath } from '../files/package.js';
import { HOST_INCLUDES } from './host/link.js';

/** Only for `build --sys`: the C runtime, and the WDK's headers that count on MSVC's dialect. */
export const SYS_INCLUDE = packagePath('native/sys/include');

export const OUR_INCLUDES = [...HOST_INCLUDES, SYS_INCLUDE];
