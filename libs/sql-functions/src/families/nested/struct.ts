import { type Expr, literal } from '@thetis/query-tree';
import { type DataType, formatType, INT, isInteger, isText, type StructField, structOf } from '@thetis/types';
import { constantOf, nth, typesOf } from '../../arguments';
import { type Binding, firstIs, overload, rewrite, scalar, type Template } from '../../definition';
import { engineFieldName } from '../../engine-type';
import { invalid, memberType } from './elements';

const packed: Template = ({ args }) =>
  `struct_pack(${args.map((_, index) => `${engineFieldName(index)} := $${index}`).join(', ')})`;

export const numberedFields = (types: readonly DataType[]): StructField[] =>
  types.map((type, index) => ({ name: `col${index + 1}`, type: memberType(type) }));

function bindNamedStruct(args: readonly Expr[], { self }: Binding): Expr {
  if (args.length % 2 !== 0) throw invalid('Function named_struct takes names and values in pairs');
  const values = args.filter((_, index) => index % 2 === 1);
  const names = new Set<string>();
  const fields = values.map(({ type }, index) => {
    const label = nth(args, 2 * index);
    const name = isText(label.type) ? constantOf(label)?.toLowerCase() : undefined;
    if (!name) throw invalid('The names of named_struct must be text literals, and not empty');
    if (names.has(name)) throw invalid(`The field '${name}' of named_struct is named twice`);
    names.add(name);
    return { name, type: memberType(type) };
  });
  return self(values, structOf(fields));
}

/** The call keeps the field's position, so that no name reaches the engine. */
function bindField(args: readonly Expr[], { self }: Binding): Expr {
  const [struct, selector] = [nth(args, 0), nth(args, 1)];
  const fields = struct.type.kind === 'struct' ? struct.type.fields : [];
  const wanted = isText(selector.type) || isInteger(selector.type) ? constantOf(selector) : undefined;
  if (wanted === undefined) throw invalid("A struct's field is chosen by a literal name or position");
  const index = isText(selector.type)
    ? fields.findIndex(({ name }) => name === wanted.toLowerCase())
    : Number(wanted) - 1;
  const found = fields[index];
  if (!found) throw invalid(`The type ${formatType(struct.type)} has no field '${wanted}'`);
  return self([struct, literal(INT, String(index + 1))], found.type);
}

export const STRUCTS = [
  scalar('struct(any...) -> struct', 'A struct with the fields `col1`, `col2`, …. Also written `{a, b}`', packed, {
    bind: (args, { self }) => self(args, structOf(numberedFields(typesOf(args)))),
  }),
  scalar('named_struct(any, any...) -> struct', 'A struct of names and values in turn', packed, {
    bind: bindNamedStruct,
  }),
  scalar(
    'struct_element(struct, any) -> field',
    'The field of a name, or at a position from 1',
    ({ args }) => `struct_extract_at($0, ${Number(constantOf(args[1]))})`,
    { bind: bindField },
  ),
  overload(
    firstIs('struct'),
    rewrite(
      'element_at(struct, any) -> field',
      "As `struct_element`. Also written `s['name']` or `s.name`",
      (args, { call }) => call('struct_element', ...args),
    ),
  ),
];
