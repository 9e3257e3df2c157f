/** One of `count` shares of a task's files. `index` starts at 1. */
export interface Shard {
  index: number;
  count: number;
}

/** By FNV-1a over UTF-16 units, mixed once more so that the low bits depend on all. The same on every machine. */
export function isInShard(key: string, shard: Shard | undefined): boolean {
  if (!shard) return true;
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 8) % shard.count === shard.index - 1;
}

/** As in the names of state files. */
export const shareName = (shard: Shard | undefined): string => (shard ? `${shard.index}-of-${shard.count}` : 'all');

/** Only different shards of one split are sure to have no file in common. */
export function mayOverlap(one: string, other: string): boolean {
  return one === other || one.split('-of-')[1] !== other.split('-of-')[1];
}
