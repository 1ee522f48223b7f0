import { cursorIn } from '../parse/cursor.js';
import { errorAt, isFault, warnAt, watched } from '../parse/faults.js';
import { BUILT_IN, TIME_TYPES } from '../parse/keywords.js';
import type { Token } from '../parse/lexer.js';
import type { Assignment, Import, ModuleSyntax } from '../parse/syntax.js';
import { BUILT_IN_NAMES, builtInModule } from './built-ins.js';
import type { Work } from './work.js';

/** An assignment, and the module that it is in. */
export interface Found {
  readonly module: ModuleSyntax;
  readonly assignment: Assignment;
}

/** The modules that were given. It follows their imports. */
export class Modules {
  private readonly byName = new Map<string, ModuleSyntax>();
  private readonly namesById = new Map<string | undefined, string>();

  constructor(
    modules: readonly ModuleSyntax[],
    private readonly work: Work,
  ) {
    for (const module of watched(modules)) {
      if (this.byName.has(module.name)) throw errorAt(module.at, `the module ${module.name} is given twice`);
      this.byName.set(module.name, module);
      if (module.id) this.namesById.set(module.id, module.name);
    }
  }

  /** The assignment that a name stands for in a module. `qualifier` is the `Module.` in front of it. */
  find(from: ModuleSyntax, at: Token, qualifier?: string): Found {
    if (qualifier !== undefined) {
      return this.findInModule(this.nameOf(from.importedModules.get(qualifier) ?? { name: qualifier }), at);
    }
    const found = this.findDeclared(from, at) ?? this.findForgottenImport(from, at) ?? this.findTimeType(at);
    if (!found) throw errorAt(at, `${at.text} is not defined`);
    return found;
  }

  /** What a module assigns to a name or imports under it; undefined if there is nothing, or only a fault. */
  findIfSound(from: ModuleSyntax, at: Token): Found | undefined {
    return unlessFaulty(() => this.findDeclared(from, at));
  }

  /** A module that is not given under the name that an import has may be there under its OID. */
  private nameOf({ name, id }: Import): string {
    return this.byName.has(name) ? name : (this.namesById.get(id) ?? name);
  }

  private findInModule(name: string, at: Token): Found {
    const module = name === BUILT_IN ? builtInModule() : this.byName.get(name);
    if (!module) throw errorAt(at, `${at.text} comes from the module ${name}, which was not given`);
    const found = this.work.nested(at, () => this.findDeclared(module, at)) ?? this.findTimeType(at);
    if (!found) throw errorAt(at, `${at.text} is not defined in ${name}`);
    return found;
  }

  private findDeclared(module: ModuleSyntax, at: Token): Found | undefined {
    const assignment = module.assignments.get(at.text);
    if (assignment && 'fault' in assignment) throw assignment.fault;
    if (assignment) return { module, assignment };
    const imports = module.imports.get(at.text);
    if (imports) return this.findImported(imports, at);
    return BUILT_IN_NAMES.includes(at.text) ? this.findInModule(BUILT_IN, at) : undefined;
  }

  /** A name from several modules needs `Module.` in front (X.680 13.15). Without it, they all have to agree. */
  private findImported(imports: readonly Import[], at: Token): Found {
    const lastName = this.nameOf(imports.at(-1)!);
    const found = this.findInModule(lastName, at);
    for (const otherName of imports.map((each) => this.nameOf(each))) {
      if (otherName === lastName) continue;
      const other = unlessFaulty(() => this.findInModule(otherName, at));
      if (other?.assignment === found.assignment) continue;
      const problem = `${at.text} is imported from both ${otherName} and ${lastName}`;
      if (other && !this.areAlike(other, found, new Set())) {
        throw errorAt(at, `${problem}, which differ; write ${otherName}.${at.text} or ${lastName}.${at.text}`);
      }
      warnAt(at, `${problem}; that of ${lastName} is taken`);
    }
    return found;
  }

  /** Whether two assignments are written alike, and so is all that they name. */
  private areAlike(a: Found, b: Found, compared: Set<Assignment>): boolean {
    if (a.assignment === b.assignment || compared.has(a.assignment)) return true;
    compared.add(a.assignment);
    const hasSameDefaults =
      a.module.tagging === b.module.tagging && a.module.extensibilityImplied === b.module.extensibilityImplied;
    const first = cursorIn(a.assignment);
    const second = cursorIn(b.assignment);
    while (!first.atEnd() && first.peek().text === second.peek().text) {
      const token = first.skip();
      second.skip();
      this.work.spend(token, 1);
      if (!hasSameDefaults && HEADER_DEPENDENT.includes(token.text)) return false;
      const inFirst = this.findIfSound(a.module, token);
      const inSecond = this.findIfSound(b.module, token);
      if (!inFirst && !inSecond) continue;
      if (!inFirst || !inSecond) return false;
      if (!this.work.nested(token, () => this.areAlike(inFirst, inSecond, compared))) return false;
    }
    return first.atEnd() && second.atEnd();
  }

  /** Published modules forget an import, as RFC 6960 does. There is no doubt if just one of their sources has the name. */
  private findForgottenImport(from: ModuleSyntax, at: Token): Found | undefined {
    this.work.spend(at, from.importedModules.size >> 4);
    const sources = new Set([...from.importedModules.values()].map((each) => this.nameOf(each)));
    const mayHaveIt = (name: string): boolean => this.byName.get(name)?.assignments.has(at.text) ?? true;
    const owners = [...sources].filter(mayHaveIt);
    if (owners.length !== 1 || !this.byName.has(owners[0])) return undefined;
    warnAt(at, `${at.text} is not imported; that of ${owners[0]} is taken`);
    return this.findInModule(owners[0], at);
  }

  private findTimeType(at: Token): Found | undefined {
    return TIME_TYPES.has(at.text) ? this.findInModule(BUILT_IN, at) : undefined;
  }
}

/** The tokens that mean something else under another module's tagging or EXTENSIBILITY IMPLIED. */
const HEADER_DEPENDENT = ['[', 'SEQUENCE', 'SET', 'CHOICE', 'ENUMERATED'];

/** What `step` gives, or undefined if it meets a fault in the modules. */
export function unlessFaulty<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (!isFault(error)) throw error;
    return undefined;
  }
}
