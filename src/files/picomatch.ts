import { lazy } from '../core/lazy.js';

// In a file of its own, which no public type refers to: users do not have picomatch's types.
export const picomatch = lazy<typeof import('picomatch')>('picomatch');
