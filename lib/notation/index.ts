export { toJson, toJsonLines } from '../support/to-json.js';
export { type CompiledModules, compileModules, type CompileOptions, type ModuleSource } from './compile.js';
export type { ValueForm } from './forms/rules.js';
export type { JsonOptions } from './json/from-json.js';
export type { DynamicSchema } from './output/schemas.js';
