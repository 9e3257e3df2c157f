import { availableParallelism } from 'node:os';
import fs from '../core/fs.js';

let cores: number | undefined;

/** Node 20 counts all of the host's cores in a container that may use only a few. */
export function usableCores(): number {
  return (cores ??= Math.min(availableParallelism(), cpuQuota('/sys/fs/cgroup')));
}

/** In whole cores, from the files of cgroup version 2 or 1. They say `max` or -1 for no limit. */
export function cpuQuota(cgroup: string): number {
  const read = (name: string): string[] => {
    try {
      return fs.existsSync(`${cgroup}/${name}`) ? fs.readFileSync(`${cgroup}/${name}`, 'latin1').split(' ') : [];
    } catch {
      return [];
    }
  };
  const [quota, period] = ['cpu.max', 'cpu/cpu.cfs_quota_us', 'cpu/cpu.cfs_period_us'].flatMap(read).map(Number);
  return quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity;
}
