/** A table by subscript, as a JSON data file nests it. */
export const keyed = (list, first) => Object.fromEntries(list.map((value, k) => [first + k, value]));
