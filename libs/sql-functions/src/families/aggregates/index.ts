import type { Families } from '../../definition';
import { ARRAY_AGG, COLLECTIONS, MAP_AGG_FOREACH } from './collections';
import { COUNT, COUNT_OF_VALUES, COUNTS } from './counts';
import { EVENT_AGGREGATES } from './events';
import { EXTREMES, EXTREMES_BY, MAX, MIN } from './extremes';
import { FREQUENCIES } from './frequencies';
import { GROUP_CONCAT } from './group-concat';
import { multiDistinct } from './multi-distinct';
import { MEDIAN, PERCENTILES } from './percentiles';
import { ofKeys, ofPositions, ofRows } from './reduction';
import { MOMENTS, PAIR_STATISTICS } from './statistics';
import { AVG, SUM, SUM0, TOTALS } from './totals';
import { WINDOWS } from './window';

export const AGGREGATE_FAMILIES: Families = {
  Aggregates: [
    ...COUNTS,
    ...[...TOTALS, ...EXTREMES].map(ofRows),
    ...EXTREMES_BY,
    GROUP_CONCAT,
    ...[COUNT, ofRows(SUM), ofRows(SUM0), GROUP_CONCAT].map(multiDistinct),
  ],
  'Statistical aggregates': [...[...MOMENTS, MEDIAN].map(ofRows), ...PERCENTILES, ...PAIR_STATISTICS, ...FREQUENCIES],
  'Collecting aggregates': [ofRows(ARRAY_AGG), ...COLLECTIONS],
  'Aggregates of events': EVENT_AGGREGATES,
  'Aggregates by array position': [
    ...[COUNT_OF_VALUES, ...TOTALS, ...EXTREMES, ...MOMENTS, MEDIAN, ARRAY_AGG].map(ofPositions),
    MAP_AGG_FOREACH,
  ],
  'Aggregates by map key': [COUNT_OF_VALUES, SUM, AVG, MIN, MAX].map(ofKeys),
  Windows: WINDOWS,
};
