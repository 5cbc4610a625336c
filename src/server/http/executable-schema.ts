import { buildSchema, type GraphQLObjectType, type GraphQLSchema, isScalarType } from 'graphql';

/** `resolvers` has, by type, a scalar or each field's resolver: a function, or `{ subscribe, resolve }`. */
export function executableSchema(typeDefs: string, resolvers: Record<string, object>): GraphQLSchema {
  const schema = buildSchema(typeDefs);
  for (const [name, given] of Object.entries(resolvers)) {
    const type = schema.getType(name)!;
    if (isScalarType(given)) {
      Object.assign(type, {
        serialize: given.serialize,
        parseValue: given.parseValue,
        parseLiteral: given.parseLiteral,
      });
      continue;
    }
    const fields = (type as GraphQLObjectType).getFields();
    for (const [field, resolve] of Object.entries(given))
      Object.assign(fields[field]!, typeof resolve === 'function' ? { resolve } : resolve);
  }
  return schema;
}
