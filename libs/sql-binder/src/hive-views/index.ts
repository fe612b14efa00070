export { checkHiveView } from './check-view';
export { parseHiveView } from './parse-view';
