import { spawnSync } from 'node:child_process';

/** Whether a command is installed and allowed here. */
export const works = ([program, ...args]) => spawnSync(program, args).status === 0;

export const isRoot = process.getuid?.() === 0;

/** Goes before a command, and takes from root the right to read everything. */
export const OBEYING_MODES = isRoot ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : ['env'];

/** Goes before a command, which then has process IDs of its own, and the same host name. */
export const IN_PID_NAMESPACE = ['unshare', '--map-root-user', '--pid', '--fork', '--kill-child'];
