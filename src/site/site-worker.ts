import { workForEach } from '../run/each-thread.js';
import { siteSteps } from './steps.js';

// A thread of the pool that converts a site's pages.

workForEach(() => ({ steps: siteSteps() }));
