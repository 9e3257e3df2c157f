import type { Rewriter } from './rewriter.js';

/** What all files of one plugin share, whatever their type. */
export interface DateJob {
  rewriter: Rewriter;
  fields: readonly string[];
  header?: boolean;
  onInvalid?: 'error' | 'keep';
  maxBuffer: number;
}
