/**
 * The grammar accepts every sequence of tokens whose brackets balance, so that it never has to give up or guess
 * where to resume. `TreeBuilder` reports what is missing or out of place.
 */
import { createToken, EmbeddedActionsParser, type IToken, type TokenType } from "chevrotain";
import type { Problems } from "../problems";
import { TreeBuilder, type Enclosed, type Part } from "./builder";
import type { Token, TokenKind } from "./lexer";
import type { Expression, Statement } from "./tree";

type Kind = Exclude<TokenKind, "comment"> | "index";
type Vocabulary = Record<Kind | "infix" | "atom" | "punctuation", TokenType>;

function makeVocabulary(): Vocabulary {
  const vocabulary = {} as Vocabulary;
  const add = (names: (keyof Vocabulary)[], ...categories: TokenType[]): void => {
    for (const name of names) vocabulary[name] = createToken({ name, categories });
  };
  add(["infix", "atom", "punctuation", "let", "key", "callee", "section", "(", ")", "[", "]", "{", "}"]);
  add(["for", "index"]);
  add(["number", "string", "name", "invalid"], vocabulary.atom);
  add(["sign"], vocabulary.infix);
  add(["operator"], vocabulary.infix, vocabulary.punctuation);
  add([",", "=", "in"], vocabulary.punctuation);
  return vocabulary;
}

export class Grammar extends EmbeddedActionsParser {
  private build!: TreeBuilder;

  constructor(
    skipValidations: boolean,
    private readonly is = makeVocabulary(),
  ) {
    super(Object.values(is), { maxLookahead: 1, skipValidations });
    this.performSelfAnalysis();
  }

  readStatements(tokens: readonly Token[], problems: Problems): Statement[] {
    this.begin(tokens, problems);
    return this.build.statements(this.spec());
  }

  readExpression(tokens: readonly Token[], problems: Problems): Expression {
    this.begin(tokens, problems);
    return this.build.loneValue(this.spec());
  }

  private begin(tokens: readonly Token[], problems: Problems): void {
    this.build = new TreeBuilder(tokens, problems);
    this.input = tokens.map((token, index): IToken => {
      const tokenType = this.is[token.indexes ? "index" : (token.kind as Kind)];
      return { image: token.text, startOffset: index, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx! };
    });
  }

  /** Consumes a token, and returns its index. */
  private take(kind: keyof Vocabulary, occurrence = 0): number {
    return this.consume(occurrence, this.is[kind]).startOffset;
  }

  /** spec = (definition | block | part)* */
  private readonly spec = this.RULE("spec", () => {
    const parts: Part[] = [];
    this.MANY(() => {
      const part = this.OR([
        { ALT: () => this.SUBRULE(this.definition) },
        { ALT: () => this.SUBRULE(this.block) },
        { ALT: () => this.SUBRULE(this.part) },
      ]);
      parts.push(part);
    });
    return parts;
  });

  /** definition = "let" name? ("(" part* ")")? "="? expression? */
  private readonly definition = this.RULE("definition", (): Part => {
    const keyword = this.take("let");
    const name = this.OPTION(() => this.take("name"));
    const head = this.OPTION3(() => this.enclosed("(", ")", 1));
    const equals = this.OPTION1(() => this.take("="));
    const value = this.OPTION2(() => this.SUBRULE(this.expression));
    return this.ACTION(() => this.build.definition(keyword, name, head, equals, value));
  });

  /** block = name "{" part* "}" */
  private readonly block = this.RULE("block", (): Part => {
    const name = this.take("section");
    const parts = this.enclosed("{", "}", 0);
    return this.ACTION(() => this.build.section(name, ...parts));
  });

  /** part = name "=" expression? | expression | "for" name? "in"? expression? | punctuation */
  private readonly part = this.RULE("part", (): Part =>
    this.OR<Part>([
      {
        ALT: () => {
          const key = this.take("key");
          this.take("=");
          const value = this.OPTION(() => this.SUBRULE(this.expression));
          return this.ACTION(() => this.build.keyed(key, value));
        },
      },
      { ALT: () => ({ first: this.LA(1).startOffset, value: this.SUBRULE1(this.expression) }) },
      {
        ALT: () => {
          const keyword = this.take("for");
          const variable = this.OPTION1(() => this.take("name"));
          const word = this.OPTION2(() => this.take("in"));
          const source = this.OPTION3(() => this.SUBRULE2(this.expression));
          return this.ACTION(() => this.build.clause(keyword, variable, word, source));
        },
      },
      { ALT: () => ({ first: this.take("punctuation") }) },
      // An index whose list was lost to an earlier error.
      { ALT: () => ({ first: this.enclosed("index", "]", 1)[0] }) },
    ]),
  );

  /** expression = operand (infix operand?)*, grouped by binding afterwards */
  private readonly expression = this.RULE("expression", (): Expression => {
    const operands: (Expression | undefined)[] = [this.SUBRULE(this.operand)];
    const operators: number[] = [];
    this.MANY(() => {
      operators.push(this.take("infix"));
      operands.push(this.OPTION(() => this.SUBRULE1(this.operand)));
    });
    return this.ACTION(() => this.build.operation(operands, operators));
  });

  /** operand = sign+ indexed? | indexed */
  private readonly operand = this.RULE("operand", (): Expression =>
    this.OR([
      {
        ALT: () => {
          const signs: number[] = [];
          this.AT_LEAST_ONE(() => signs.push(this.take("sign")));
          const inner = this.OPTION(() => this.SUBRULE(this.indexed));
          return this.ACTION(() => this.build.signed(signs, inner));
        },
      },
      { ALT: () => this.SUBRULE1(this.indexed) },
    ]),
  );

  /** indexed = primary ("[" part* "]")* */
  private readonly indexed = this.RULE("indexed", (): Expression => {
    const list = this.SUBRULE(this.primary);
    const brackets: Enclosed[] = [];
    this.MANY(() => brackets.push(this.enclosed("index", "]", 1)));
    return this.ACTION(() => this.build.indexing(list, brackets));
  });

  /** primary = atom | name "(" part* ")" | "(" part* ")" | "[" part* "]" */
  private readonly primary = this.RULE("primary", (): Expression =>
    this.OR([
      {
        ALT: () => {
          const atom = this.take("atom");
          return this.ACTION(() => this.build.atom(atom));
        },
      },
      {
        ALT: () => {
          const callee = this.OPTION(() => this.take("callee"));
          const parts = this.enclosed("(", ")", 1);
          return this.ACTION(() => (callee === undefined ? this.build.group(...parts) : this.build.call(...parts)));
        },
      },
      {
        ALT: () => {
          const parts = this.enclosed("[", "]", 2);
          return this.ACTION(() => this.build.list(...parts));
        },
      },
    ]),
  );

  private enclosed(opener: Kind, closer: Kind, occurrence: number): Enclosed {
    const open = this.take(opener, occurrence);
    const parts: Part[] = [];
    this.many(occurrence, () => parts.push(this.subrule(occurrence, this.part)));
    return [open, parts, this.take(closer, occurrence)];
  }
}
