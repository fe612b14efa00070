export { checkComparedInHive } from './constants';
export { checkedHiveView } from './check-view';
export { parseHiveView } from './parse-view';
