// Mocha kills a worker that takes over a second to exit, which is before Node has written its coverage.
import { takeCoverage } from 'node:v8';

/** In a parallel run, this is called after each file. */
export const mochaHooks = { afterAll: () => takeCoverage() };
