import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { InputError, unknown } from '../input-error.js';

export type Path = readonly PropertyKey[];

/** A fault at one place in a scenario. Whoever read it from a file adds the line. */
export class ScenarioError extends InputError {
  constructor(
    readonly path: Path,
    problem: string,
  ) {
    super(path.length > 0 ? `${toDotPath(path)}: ${problem}` : problem);
  }
}

export class UnknownKey extends ScenarioError {}

/** Parses a value, or throws its first fault in plain words. `at` is where the value stands. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, at: Path = []): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  throw explain(schema, result.error.issues, at, []);
}

export function assertValid<T, In>(
  schema: z.ZodType<T, In>,
  value: unknown,
  at: Path = [],
): asserts value is In {
  validate(schema, value, at);
}

function explain(
  schema: z.ZodType,
  issues: readonly z.core.$ZodIssue[],
  at: Path,
  within: Path,
): ScenarioError {
  // A mistyped key also makes a required one go missing; the first is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...within, ...(issue?.path ?? [])];
  const error = (problem: string): ScenarioError => new ScenarioError([...at, ...path], problem);
  if (!issue) return error('invalid');
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    const what = [...at, ...path].at(-1) === 'settings' ? 'setting' : 'key';
    return new UnknownKey(
      [...at, ...path, key],
      unknown(what, key, keysAt(describe(schema), path)),
    );
  }
  if (issue.code === 'invalid_union') {
    const isObject = typeof issue.input === 'object';
    const branch = issue.errors.find(([first]) =>
      isObject
        ? first?.path.length || first?.code === 'unrecognized_keys'
        : first?.code === 'invalid_value' && first.values.length > 1,
    );
    if (branch) return explain(schema, branch, at, path);
  }
  if (issue.code === 'invalid_value' && issue.values.length > 1) {
    return error(unknown('value', String(issue.input), issue.values.map(String)));
  }
  if (issue.code === 'invalid_type' && issue.input === undefined) return error('is missing');
  return error(issue.message.replace(/^(Invalid input|Too big|Too small): /, ''));
}

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const described = new WeakMap<z.ZodType, JsonSchema>();

/** What may be written, as JSON Schema. */
export function describe(schema: z.ZodType): JsonSchema {
  const json =
    described.get(schema) ?? z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  described.set(schema, json);
  return json;
}

export function propertiesOf({ properties = {} }: JsonSchema): [string, JsonSchema][] {
  return Object.entries(properties).flatMap(([key, value]) =>
    typeof value === 'object' ? [[key, value]] : [],
  );
}

function keysAt(node: JsonSchema, path: Path): string[] {
  const [step, ...rest] = path;
  const branches = node.anyOf ?? node.oneOf;
  if (branches) return branches.flatMap((branch) => keysAt(branch, path));
  if (step === undefined) return Object.keys(node.properties ?? {});
  const child = typeof step === 'number' ? node.items : node.properties?.[String(step)];
  return typeof child === 'object' && !Array.isArray(child) ? keysAt(child, rest) : [];
}
