export { bindView } from './bind-view';
export { formatCreateAsyncView, formatCreateView } from './format-view';
