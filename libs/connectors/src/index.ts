export { connectorTypeFor, connectorTypeNamed } from './registry';
