/** The keys of a table. Their type names them one by one, so a public type can derive from it without showing the table. */
export function namesOf<Name extends string>(table: Readonly<Record<Name, unknown>>): readonly Name[] {
  return Object.freeze(Object.keys(table) as Name[]);
}
