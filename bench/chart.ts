import type { Result } from './judge.js';

const [WIDTH, ROW, LEFT, RIGHT, TOP] = [720, 30, 290, 60, 34];

/** The ratios as bars. The colours read on both a light and a dark page. */
export function chart(results: Result[]): string {
  const rows = results.flatMap(({ race, ratio }) =>
    ratio === undefined ? [] : { label: `${race.name}, against ${race.peer.name}`, ratio },
  );
  const unit = (WIDTH - LEFT - RIGHT) / Math.max(1, ...rows.map(({ ratio }) => ratio));
  const x = (ratio: number): string => (LEFT + ratio * unit).toFixed(1);
  const height = TOP + rows.length * ROW + 6;
  const bars = rows.map(({ label, ratio }, index) => {
    const y = TOP + index * ROW;
    return [
      `<text x="${LEFT - 10}" y="${y + 15}" text-anchor="end">${label}</text>`,
      `<rect x="${LEFT}" y="${y}" width="${(ratio * unit).toFixed(1)}" height="20" rx="3" fill="${ratio < 1 ? '#c98a2b' : '#2f8fa8'}"/>`,
      `<text x="${x(Math.max(ratio, 1))}" dx="6" y="${y + 15}">${ratio.toFixed(1)}×</text>`,
    ].join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="14" fill="#7a848e" role="img">
<title>The peer's time divided by ours, for each race</title>
<text x="${x(1)}" y="16" text-anchor="middle">as fast as the peer</text>
${bars.join('\n')}
<path d="M${x(1)} 22V${height}" stroke="#7a848e" stroke-dasharray="3 3"/>
</svg>
`;
}
