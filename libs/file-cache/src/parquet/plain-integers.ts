/** The numbers are those of parquet.thrift. */
const [SCHEMA, CONVERTED_TYPE, LOGICAL_TYPE] = [2, 6, 10];
const [INT_32, INT_64] = [17, 18];

/** The same footer, without the annotations that only repeat an integer's physical type. */
export async function withPlainIntegers(footer: Uint8Array): Promise<Uint8Array> {
  const [{ parseStruct }, { editedStruct }] = await Promise.all([import('./thrift-struct'), import('./thrift-walk')]);
  const types = parseStruct(footer)
    .struct.structs(SCHEMA)
    .map((element) => element.number(CONVERTED_TYPE));
  return editedStruct(footer, {
    [SCHEMA]: (index) =>
      types[index] === INT_32 || types[index] === INT_64 ? { [CONVERTED_TYPE]: null, [LOGICAL_TYPE]: null } : {},
  });
}
