import fs from 'node:fs';
import path from 'node:path';
import { locate } from '../core/error.js';
import type { OutputFolder } from '../files/output-folder.js';
import { isInside } from '../files/paths.js';
import type { Batch } from './batch.js';
import type { Entry } from './state/format.js';
import { currentMark } from './state/marks.js';

/** File times may lag the clock by a tick. */
const CLOCK_SLACK_MS = 20;

/** Forgets entries that no longer stand for anything, and removes their outputs where those are provably ours. */
export async function removeOrphans(
  entries: Entry[],
  outputs: OutputFolder,
  { ledger, tally, run }: Batch,
): Promise<void> {
  const orphans = new Set<string>();
  let file: string | undefined;
  try {
    for (const entry of entries) {
      file = ledger.pathOf(entry.output ?? '.');
      if (outputs.isSpare(file) && (await isOurs(file, entry))) orphans.add(file);
    }
    // Nothing is awaited from here on, so no task of this run can take over an output between the look and the removal.
    if (orphans.size > 0) for (const taken of ledger.takenOver(orphans)) orphans.delete(taken);
    for (file of orphans) {
      if (!run.dryRun) remove(file, outputs.path);
      tally.removed(file);
    }
  } catch (error) {
    throw locate(error, { fileName: file });
  }
  for (const entry of entries) ledger.forget(entry);
}

/** An output that someone has changed since is theirs now. */
async function isOurs(file: string, { wrote, begun = Infinity, ended = -Infinity }: Entry): Promise<boolean> {
  const stats = fs.existsSync(file) ? fs.lstatSync(file) : undefined;
  if (!stats?.isFile()) return false;
  return (
    (stats.mtimeMs >= begun - CLOCK_SLACK_MS && stats.mtimeMs <= ended + 1) ||
    (wrote !== undefined && (await currentMark(file, wrote))?.[0] === wrote[0])
  );
}

/** With the folders that held nothing else. */
function remove(file: string, dest: string): void {
  fs.rmSync(file, { force: true });
  try {
    for (let folder = path.dirname(file); isInside(dest, folder); folder = path.dirname(folder)) fs.rmdirSync(folder);
  } catch {
    // The first folder that is not empty ends the climb.
  }
}
