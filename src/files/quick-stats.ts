import fs from 'node:fs';

export type QuickStats = Pick<fs.Stats, 'dev' | 'ino' | 'mode' | 'size' | 'mtimeMs' | 'ctimeMs'>;

type RawStat<File> = (file: File, bigint: false, request: undefined, mustExist: boolean) => Float64Array;

/**
 * In Node 20, `statSync` spends as long on four Dates as on the system call, and a rerun is little else.
 * So there, and only there, the numbers come from the call beneath it. Later versions make the Dates on demand.
 */
function findBinding(): { stat: RawStat<string>; fstat: RawStat<number> } | false {
  if (!process.versions.node.startsWith('20.') || process.platform === 'win32') return false;
  try {
    return (process as unknown as { binding(name: string): ReturnType<typeof findBinding> }).binding('fs');
  } catch {
    return false;
  }
}

let binding: ReturnType<typeof findBinding> | undefined;

/** Of a path or a descriptor. Nothing if there is no such file. */
export function quickStats(file: string | number): QuickStats | undefined {
  binding ??= findBinding();
  if (!binding) return typeof file === 'number' ? fs.fstatSync(file) : fs.statSync(file, { throwIfNoEntry: false });
  const raw = (
    typeof file === 'number' ? binding.fstat(file, false, undefined, true) : binding.stat(file, false, undefined, false)
  ) as Float64Array | undefined;
  return (
    raw && {
      dev: raw[0],
      mode: raw[1],
      ino: raw[7],
      size: raw[8],
      mtimeMs: raw[12] * 1e3 + raw[13] / 1e6,
      ctimeMs: raw[14] * 1e3 + raw[15] / 1e6,
    }
  );
}
