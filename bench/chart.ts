export interface Row {
  name: string;
  peer: string;
  ratio: number;
}

const [WIDTH, ROW, LEFT, RIGHT, TOP] = [760, 22, 290, 110, 34];
const [FASTER, SLOWER, GREY] = ['#2f8fa8', '#c9622b', '#7a848e'];
/** In doublings: the room that a label takes to the left of the longest bar for a loss. */
const LABEL_ROOM = 2.2;

/** The ratios as bars on a logarithmic scale, so that a loss is drawn as long as a gain of the same size. The colours read on a light and a dark page. */
export function chart(rows: Row[]): string {
  const doublings = rows.map(({ ratio }) => Math.log2(ratio));
  const [least, most] = [Math.min(0, ...doublings) - LABEL_ROOM, Math.max(0, ...doublings)];
  const x = (at: number): number => Math.round(LEFT + ((at - least) / (most - least)) * (WIDTH - LEFT - RIGHT));
  const height = TOP + rows.length * ROW + 6;
  const bars = rows.map(({ name, peer, ratio }, index) => {
    const [y, end, isFaster] = [TOP + index * ROW, x(doublings[index]), ratio >= 1];
    const words = isFaster ? `${ratio.toFixed(1)}× as fast` : `${(1 / ratio).toFixed(1)}× as slow`;
    return [
      `<text x="${LEFT - 10}" y="${y + 12}" text-anchor="end">${name}, against ${peer}</text>`,
      `<rect x="${Math.min(end, x(0))}" y="${y}" width="${Math.abs(end - x(0))}" height="15" rx="2" fill="${isFaster ? FASTER : SLOWER}"/>`,
      `<text x="${end + (isFaster ? 6 : -6)}" y="${y + 12}" text-anchor="${isFaster ? 'start' : 'end'}">${words}</text>`,
    ].join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="${GREY}" role="img">
<title>How much faster or slower sluice is than the peer, for each benchmark</title>
<text x="${x(0) - 10}" y="18" text-anchor="end" fill="${SLOWER}">sluice is slower</text>
<text x="${x(0) + 10}" y="18" fill="${FASTER}">sluice is faster</text>
${bars.join('\n')}
<path d="M${x(0)} 6V${height}" stroke="${GREY}"/>
</svg>
`;
}
