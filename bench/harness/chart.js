import { formatRatio } from './report.js';

const [WIDTH, LABEL_WIDTH, ROW, TOP] = [720, 190, 24, 48];

/** A bar for each library that ran all five jobs: its geometric mean against the fastest general peer. */
export function drawChart(results, caption) {
  const bars = results
    .filter(({ role, geometricMean }) => geometricMean && role !== 'yardstick' && role !== 'release')
    .sort((a, b) => b.geometricMean - a.geometricMean);
  const scale = (WIDTH - LABEL_WIDTH - 70) / bars[0].geometricMean;
  const height = TOP + ROW * bars.length + 30;
  const rows = bars.map(({ name, role, geometricMean }, index) => {
    const [y, length] = [TOP + ROW * index, Math.max(1, Math.round(geometricMean * scale))];
    return `<text x="${LABEL_WIDTH - 10}" y="${y + 13}" text-anchor="end">${name}</text>
<rect x="${LABEL_WIDTH}" y="${y}" width="${length}" height="17" fill="${role === 'ours' ? '#c62828' : '#78838c'}"/>
<text x="${LABEL_WIDTH + length + 6}" y="${y + 13}">${formatRatio(geometricMean)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="13" fill="#222">
<title>Encoding speed</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-weight="bold">Encoding speed against each job's fastest general peer, geometric mean of five jobs</text>
${rows.join('\n')}
<text x="16" y="${height - 10}" font-size="11" fill="#555">${caption}</text>
</svg>
`;
}
