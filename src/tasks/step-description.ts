import { lazy, packageFile } from '../core/lazy.js';
import { type Plugin, stepFor } from '../core/plugin.js';
import type { Step } from '../core/step.js';

/** A serializable step, in a form that can go to another thread. */
export type Description = Pick<Step, 'name' | 'args'>;

export const describe = ({ name, args }: Step): Description => ({ name, args });

export function stepFrom({ name, args }: Description): Step {
  return stepFor(lazy<{ default: Plugin<unknown[]> }>(packageFile(`${name}.cjs`))().default, [...args]);
}
