// The error that Rice's formula predicts: a twin of mc.rice_edm, and tested against it.
"use strict";

const riceEdm = (() => {
  const { sum, steps, phi, Phi, psi, cdf, bisect } = Maths;
  const NODES_PER_SD = 12;
  const GAUSS_LEGENDRE = [[-0.90618, 0.236927], [-0.538469, 0.478629], [0, 0.568889], [0.538469, 0.478629], [0.90618, 0.236927]];

  // At x: the slope's mean in standard errors, and how fast its noise turns.
  function slopeAt(hills, n, h, x) {
    let slope = 0, bend = 0, slopes = 0, both = 0, bends = 0;
    for (const { weight, mean, sd } of hills) {
      const gap = x - mean, wide = sd * sd + h * h, half = wide - (h * h) / 2;
      const height = (weight * phi(gap / Math.sqrt(wide))) / Math.sqrt(wide);
      slope -= (height * gap) / wide;
      bend += (height * (gap * gap - wide)) / (wide * wide);
      // A squared kernel is a narrower normal, so u = (x - X)/h stays normal under it.
      const share = (weight * phi(gap / Math.sqrt(half))) / (2 * Math.sqrt(Math.PI * half) * h * h * h);
      const m = (gap * h) / (2 * half), v = (sd * sd) / (2 * half);
      const u2 = m * m + v, u3 = m * (u2 + 2 * v), u4 = m * u3 + 3 * v * u2;
      slopes += share * u2;
      both += (share * (m - u3)) / h;
      bends += (share * (u4 - 2 * u2 + 1)) / (h * h);
    }
    const variance = Math.max(slopes - slope * slope, 1e-300), regression = (both - slope * bend) / variance;
    const unexplained = (bends - bend * bend) / variance - regression * regression;
    return { t: slope * Math.sqrt(n / variance), rate: Math.sqrt(Math.max(unexplained, 0)) };
  }

  // A cell's expected valleys, exactly for a straight t, and how far along it they lie.
  function valleysBetween(left, right, width) {
    const rise = right.t - left.t, level = Math.abs(rise) < 1e-4;
    const turning = (width * (left.rate + right.rate)) / 2;
    const height = level ? phi(left.t) : (Phi(right.t) - Phi(left.t)) / rise;
    if (height < 1e-12) return { count: 0, along: 0.5, turning };
    const count = (height * (psi(rise, turning) + rise)) / 2;
    const along = level ? 0.5 : ((phi(left.t) - phi(right.t)) / (rise * height) - left.t) / rise;
    return { count, along: Math.min(Math.max(along, 0), 1), turning };
  }

  // The chance that the slope is positive at a checkpoint, given a valley elsewhere.
  function rises(tY, t, climb, turned) {
    const lag = (turned < 0 ? -1 : 1) * Math.min(Math.max(Math.abs(turned), 0.01), 20);
    const decay = Math.exp((-lag * lag) / 6);
    const r = (1 - (lag * lag) / 3) * decay, lean = lag * (1 - (lag * lag) / 9) * decay;
    const spread = Math.sqrt(1 - r * r - lean * lean), slant = Math.max(climb, -4), low = Math.max(-slant, -3);
    let above = 0, all = 0;
    for (const [point, weight] of GAUSS_LEGENDRE) {
      const z = low + ((Math.max(low + 1, 3) - low) * (1 + point)) / 2, often = weight * (slant + z) * phi(z);
      above += often * Phi((tY - r * t + lean * z) / spread);
      all += often;
    }
    return above / all;
  }

  // The chance of no valley in some cells, with the samples grouped by the slope's sign at node y.
  function noValley(t, cells, y) {
    const total = sum(cells, (cell) => cell.count);
    if (total <= 0.02 || total >= 2 || Math.abs(t[y]) >= 4) return 0;
    const groups = [Phi(t[y]), Phi(-t[y])], clear = groups.map((group) => [group, group]);
    let lag = sum(cells.slice(0, y), (cell) => cell.turning);
    cells.forEach(({ count, along, turning }, i) => {
      const rise = t[i + 1] - t[i], side = i < y ? 0 : 1;
      const rising = count > 1e-6 ? rises(t[y], t[i] + along * rise, rise / turning, lag - along * turning) : 0;
      clear[0][side] -= count * rising;
      clear[1][side] -= count * (1 - rising);
      lag -= turning;
    });
    return sum(clear, ([left, right], g) => (Math.max(left, 0) * Math.max(right, 0)) / groups[g]);
  }

  // Nodes that include each true valley and each true cluster's median.
  function layOut(hills, truth) {
    const reach = (sign) => hills.map(({ mean, sd }) => mean + sign * 6 * sd);
    const ends = [Math.min(...reach(-1)), ...truth, Math.max(...reach(1))];
    const step = Math.min(...hills.map((hill) => hill.sd), 0.3) / NODES_PER_SD;
    const nodes = [ends[0]];
    const extendTo = (to, from = nodes.at(-1)) =>
      nodes.push(...steps(2 + Math.floor((to - from) / step), (t) => from + t * (to - from)).slice(1)) - 1;
    const clusters = ends.slice(1).map((to, j) => {
      const [low, high] = [cdf(hills, ends[j]), cdf(hills, to)];
      const median = extendTo(bisect((x) => cdf(hills, x) < (low + high) / 2, ends[j], to));
      return { median, last: extendTo(to), mass: Math.round(1e9 * (high - low)) };
    });
    return { nodes, clusters };
  }

  return (hills, truth, n, ladder) => {
    const { nodes, clusters } = layOut(hills, truth);
    const levels = nodes.map((x) => cdf(hills, x));
    return ladder.map((h) => {
      const slopes = nodes.map((x) => slopeAt(hills, n, h, x));
      const cells = nodes.slice(1).map((x, i) => valleysBetween(slopes[i], slopes[i + 1], x - nodes[i]));
      const soFar = [0];
      cells.forEach(({ count }, i) => soFar.push(soFar[i] + count));
      // The chance that no valley parts the medians of clusters j < k.
      const merged = (j, k) => {
        const [a, m, b] = [clusters[j].median, clusters[j].last, clusters[k].median];
        const plain = Math.max(1 - soFar[b] + soFar[a], 0);
        if (k > j + 1) return plain;
        const t = slopes.slice(a, b + 1).map((slope) => slope.t);
        const trough = t.indexOf(Math.min(...t.slice(0, m - a + 1)));
        const crest = t.lastIndexOf(Math.max(...t.slice(m - a)));
        return Math.max(plain, ...[trough, crest].map((y) => noValley(t, cells.slice(a, b), y)));
      };
      // A point is mislabelled if a valley parts it from its cluster's median, or if
      // none parts that median from a heavier cluster's.
      return sum(clusters, ({ median, last, mass }, j) => {
        const left = clusters.findLastIndex((other, k) => k < j && other.mass >= mass);
        const right = clusters.findIndex((other, k) => k > j && other.mass > mass);
        const lost = [left < 0 ? 0 : merged(left, j), right < 0 ? 0 : merged(j, right)];
        const first = clusters[j - 1]?.last ?? 0;
        return sum(cells.slice(first, last), ({ count, along }, k) => {
          const i = first + k, cutOff = Math.abs(soFar[i + 1] - count * along - soFar[median]);
          const chance = lost[0] + lost[1] + (1 - lost[i < median ? 1 : 0]) * cutOff;
          return Math.min(chance, 1) * (levels[i + 1] - levels[i]);
        });
      });
    });
  };
})();
