import { errorAt, type Token } from './lexer.js';
import type { Assignment, ModuleSyntax, Reference, TypeSyntax } from './syntax.js';

/** A part of a module, with the module that its names are looked up in. */
export interface Scoped<Syntax> {
  readonly module: ModuleSyntax;
  readonly syntax: Syntax;
}

const MAX_DEPTH = 400;
const MAX_STEPS = 1_000_000;

/** Finds what names stand for, across all the modules given, and bounds the work of following them. */
export class Scope {
  private readonly modules = new Map<string, ModuleSyntax>();
  private depth = 0;
  private steps = 0;

  constructor(modules: readonly ModuleSyntax[]) {
    for (const module of modules) {
      if (this.modules.has(module.name)) throw errorAt(module.at, `the module ${module.name} is given twice`);
      this.modules.set(module.name, module);
    }
  }

  /** Runs one level of a recursive step. References can make a small module expand without bound. */
  nested<Result>(at: Token, step: () => Result): Result {
    if (++this.steps > MAX_STEPS) throw errorAt(at, 'the modules expand to too many parts', 'TOO_LARGE');
    if (++this.depth > MAX_DEPTH)
      throw errorAt(at, `defined in terms of itself, or through over ${MAX_DEPTH} steps`, 'TOO_DEEP');
    const result = step();
    this.depth--;
    return result;
  }

  /** Whether a name is defined in a module or imported into it. */
  has(module: ModuleSyntax, name: string): boolean {
    return module.assignments.has(name) || module.imports.has(name);
  }

  find(from: ModuleSyntax, { at, module: qualifier }: Reference): Scoped<Assignment> {
    const module = qualifier === undefined ? from : this.modules.get(qualifier);
    if (!module) throw errorAt(at, `${at.text} comes from the module ${qualifier}, which was not given`);
    const syntax = module.assignments.get(at.text);
    if (syntax) return { module, syntax };
    const source = module.imports.get(at.text);
    if (!source) throw errorAt(at, `${at.text} is not defined${qualifier ? ` in ${qualifier}` : ''}`);
    return this.nested(at, () => this.find(module, { at, module: source.text }));
  }

  /** A type without its references and constraints and, unless `keepTags`, without its tags. */
  core({ module, syntax }: Scoped<TypeSyntax>, keepTags = false): Scoped<TypeSyntax> {
    return this.nested(syntax.at, () => {
      if (syntax.kind === 'reference') return this.core(this.typeOf(module, syntax), keepTags);
      const isWrapper = syntax.kind === 'constrained' || (syntax.kind === 'tagged' && !keepTags);
      return isWrapper ? this.core({ module, syntax: syntax.inner }, keepTags) : { module, syntax };
    });
  }

  typeOf(from: ModuleSyntax, reference: Reference): Scoped<TypeSyntax> {
    const { module, syntax } = this.find(from, reference);
    return { module, syntax: syntax.type };
  }
}
