import type { PropertiesNode } from './name';

export interface AlterSystemStatement {
  readonly kind: 'alter-system';
  readonly action: 'add' | 'decommission' | 'cancel-decommission' | 'drop' | 'force-drop';
  /** A `service` is a node of any kind. */
  readonly among: 'backend' | 'frontend' | 'service';
  /** Each is `host:port` or an id. */
  readonly nodes: readonly string[];
}

export interface SetConfigStatement {
  readonly kind: 'set-config';
  /** On every frontend, and not only the session's. */
  readonly all: boolean;
  readonly values: PropertiesNode;
}
