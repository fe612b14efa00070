import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { type DataType, type MapType, mapOf, NULL_TYPE } from '@thetis/types';

export const elementOf = ({ type }: Expr): DataType => (type.kind === 'array' ? type.element : NULL_TYPE);

export const mapTypeOf = ({ type }: Expr): MapType => (type.kind === 'map' ? type : mapOf(NULL_TYPE, NULL_TYPE));

export const invalid = (message: string): ThetisError => new ThetisError('invalid-argument', message);
