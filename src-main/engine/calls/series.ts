import type { Points } from "./state.ts";

/** With two points each, more than a wide plot has pixels. */
const MOST_BUCKETS = 1024;

/** The lowest and the highest value of some messages in a row, with the index of each. */
interface Bucket {
  count: number;
  low: number;
  lowAt: number;
  high: number;
  highAt: number;
}

/** The values of a stream, in memory that does not grow. Thinning them loses no peak. */
export interface Series {
  add(index: number, value: number): void;
  points(): Points;
}

function merge(into: Bucket, { count, low, lowAt, high, highAt }: Bucket): void {
  into.count += count;
  if (low < into.low) [into.low, into.lowAt] = [low, lowAt];
  if (high >= into.high) [into.high, into.highAt] = [high, highAt];
}

export function createSeries(): Series {
  let buckets: Bucket[] = [];
  let width = 1;
  let count = 0;

  function halve(): void {
    buckets.forEach((bucket, at) => at % 2 === 1 && merge(buckets[at - 1] as Bucket, bucket));
    buckets = buckets.filter((_, at) => at % 2 === 0);
    width *= 2;
  }

  return {
    add(index, value) {
      count++;
      const point = { count: 1, low: value, lowAt: index, high: value, highAt: index };
      const last = buckets.at(-1);
      if (last && last.count < width) return merge(last, point);
      if (buckets.length === MOST_BUCKETS) halve();
      buckets.push(point);
    },
    points() {
      const points: Points = { count, indexes: [], values: [] };
      for (const { low, lowAt, high, highAt } of buckets) {
        const isRising = lowAt <= highAt;
        points.indexes.push(Math.min(lowAt, highAt));
        points.values.push(isRising ? low : high);
        if (lowAt === highAt) continue;
        points.indexes.push(Math.max(lowAt, highAt));
        points.values.push(isRising ? high : low);
      }
      return points;
    },
  };
}
