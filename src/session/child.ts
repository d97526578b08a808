// The entry point of the process that holds a native driver, or talks to a program.
import { serve } from '../isolation/serve.js';
import { Jobs } from './jobs.js';

serve((target, journal) => new Jobs(target, journal));
