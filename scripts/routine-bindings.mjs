// Writes a typed function for each routine that src/numerics/kernels/wasm/routines/index.ts lists, from its signature.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";

const FOLDER = "src/numerics/kernels/wasm/routines";
const SCALARS = { i32: "number", f64: "number", void: "void" };
const ARRAYS = { Ints: "Int32Array", Reals: "Float64Array", Bytes: "Uint8Array" };

const statementsOf = (file) =>
  ts.createSourceFile(file, readFileSync(`${FOLDER}/${file}`, "utf8"), ts.ScriptTarget.Latest, true).statements;
const docOf = (node) => (node.jsDoc ? `${node.jsDoc.at(-1).getText()}\n` : "");

export function routineBindings() {
  const declarations = readdirSync(FOLDER).flatMap((file) => [...statementsOf(file)]);
  const declared = (name) => declarations.find((node) => node.name?.text === name);
  const interfaces = new Map();

  /** A type's name for TypeScript, and its `Kind`. An array that is only read may be a plain one. */
  function crossing(type, isArgument) {
    const name = type.getText();
    if (name in SCALARS) return { type: SCALARS[name], kind: null };
    const [, elements, way] = /^(Ints|Reals|Bytes)(InOut|Out)?$/.exec(name) ?? [];
    if (elements)
      return {
        type: isArgument && !way ? "ArrayLike<number>" : ARRAYS[elements],
        kind: [elements, way !== "Out", Boolean(way)],
      };
    const fields = declared(name)?.members?.find(ts.isConstructorDeclaration)?.parameters;
    if (!fields || fields.some((field) => field.type.getText() === "f64"))
      throw new Error(
        `A routine cannot take or give ${name}: only numbers, arrays, and classes of integers and arrays.`,
      );
    const members = fields.map((field) => `${docOf(field)}${field.name.text}: ${crossing(field.type).type};`);
    interfaces.set(name, `${docOf(declared(name))}export interface ${name} {\n${members.join("\n")}\n}`);
    return {
      type: name,
      kind: Object.fromEntries(fields.map((field) => [field.name.text, crossing(field.type).kind])),
    };
  }

  const names = statementsOf("index.ts").flatMap(({ exportClause }) =>
    exportClause.elements.map((own) => own.getText()),
  );
  const functions = names.map((name) => {
    const { parameters, type } = declared(name);
    const isBorrowed = type.typeName?.text === "Borrowed";
    const result = crossing(isBorrowed ? type.typeArguments[0] : type);
    const given = parameters.map((own) => ({ ...own, ...crossing(own.type, true) }));
    const list = given.map((own) => `${own.name.text}: ${own.type}`);
    return `const ${name}Kinds: [Kind[], Kind] = ${JSON.stringify([given.map(({ kind }) => kind), result.kind])};
${docOf(declared(name))}export const ${name} = (${list.join(", ")}): ${result.type} =>
  run("${name}", ${name}Kinds[0], [${given.map((own) => own.name.text).join(", ")}], ${name}Kinds[1], ${!isBorrowed});`;
  });
  return ['import { type Kind, run } from "./workspace.js";', ...interfaces.values(), ...functions, ""].join("\n");
}
