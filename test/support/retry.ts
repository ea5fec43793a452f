import { setTimeout } from 'node:timers/promises';

/** Returns a function that repeats an attempt until it no longer throws, or the time is up. */
export const retrying = (mostMs, pauseMs) => async (attempt) => {
  for (const deadline = Date.now() + mostMs; ; await setTimeout(pauseMs)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
};
