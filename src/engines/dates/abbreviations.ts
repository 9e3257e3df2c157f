import type { Zone } from './zone.js';

/** By hours ahead of UTC. Some have several meanings. Those that are everyday words in logs (`GET`) are left out. */
const BY_HOURS: [hours: number, names: string][] = [
  [-11, 'SST'],
  [-10, 'HST HAST TAHT'],
  [-9, 'AKST HDT HADT'],
  [-8, 'PST AKDT'],
  [-7, 'MST PDT'],
  [-6, 'CST MDT GALT'],
  [-5, 'EST CDT CST COT ECT PET'],
  [-4, 'AST EDT CDT AMT BOT CLT GYT PYT VET'],
  [-3.5, 'NST'],
  [-3, 'ADT ART BRT CLST FKST GFT PYST PYT SRT UYT WGT'],
  [-2.5, 'NDT'],
  [-2, 'BRST FNT UYST WGST WGT'],
  [-1, 'AZOT CVT WGST'],
  [0, 'WET AZOST'],
  [1, 'CET MET MEZ BST IST WAT WEST'],
  [2, 'CEST MEST MESZ EET CAT IST SAST'],
  [3, 'EEST EAT AST FET IDT MSK TRT'],
  [3.5, 'IRST'],
  [4, 'AMT AZT GST MSD MSK MUT SAMT'],
  [4.5, 'AFT IRDT'],
  [5, 'ALMT AQTT MVT PKT TJT TMT UZT YEKT'],
  [5.5, 'IST'],
  [5.75, 'NPT'],
  [6, 'ALMT BDT BST BTT KGT OMST'],
  [6.5, 'MMT'],
  [7, 'ICT KRAT NOVT WIB'],
  [8, 'AWST BNT CST HKT IRKT MYT PHT PST SGT ULAT WITA'],
  [9, 'AWDT JST KST WIT YAKT'],
  [9.5, 'ACST'],
  [10, 'AEST ChST PGT VLAT'],
  [10.5, 'ACDT LHST'],
  [11, 'AEDT LHDT MAGT NCT SBT VUT'],
  [12, 'FJT NZST PETT'],
  [12.75, 'CHAST'],
  [13, 'FJST NZDT'],
  [13.75, 'CHADT'],
];

const OFFSETS = new Map<string, number[]>();
for (const [hours, names] of BY_HOURS) {
  for (const name of names.split(' ')) OFFSETS.set(name, [...(OFFSETS.get(name) ?? []), hours * 3600]);
}

/**
 * One of these after a time belongs to the date, which must not be read without it. V8 compiles what follows a list
 * again for each of its entries, unless the list is in a lookahead.
 */
export const ZONE_WORD = String.raw`(?:${[3, 4, 5].map((length) => `(?=${namesOfLength(length)})\\w{${length}}`).join('|')})\b`;

/** Those that differ only in their first letter share an entry. */
function namesOfLength(length: number): string {
  const initials = new Map<string, string>();
  for (const name of OFFSETS.keys()) {
    if (name.length === length) initials.set(name.slice(1), (initials.get(name.slice(1)) ?? '') + name[0]);
  }
  return [...initials].map(([rest, letters]) => `[${letters}]${rest}`).join('|');
}

export const isAbbreviation = (name: string): boolean => OFFSETS.has(name);

/** The meaning that `zone` has for an abbreviation at that local time, in seconds ahead of UTC. NaN if it has none. */
export function offsetNamed(name: string, localSeconds: number, zone: Zone): number {
  return OFFSETS.get(name)?.find((offset) => zone.offsetAt(localSeconds - offset) === offset) ?? NaN;
}
