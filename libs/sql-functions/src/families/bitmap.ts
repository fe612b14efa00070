import { scalar } from '../definition';

export const BITMAPS = [
  scalar('bitmap_empty() -> bitmap', 'The bitmap with no members', '[]'),
  scalar('to_bitmap(bigint) -> bitmap', 'The bitmap of one number', 'CASE WHEN $0 >= 0 THEN [$0] ELSE [] END'),
  scalar('bitmap_count(bitmap) -> bigint', 'The number of members; 0 for NULL', 'coalesce(len($0), 0)'),
];
