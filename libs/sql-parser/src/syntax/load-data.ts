export interface LoadDataStatement {
  readonly kind: 'load-data';
}
