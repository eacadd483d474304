/** AssemblyScript's unsigned integer, so that TypeScript can read constants.ts too. */
type u32 = number;
