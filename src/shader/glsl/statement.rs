//! Reads functions and the statements in them.

use super::types::Type;
use super::{CurrentFunction, Function, Parameter, Parsed, Parser, Symbol, Variable, glsl_name};
use crate::shader::token::Kind;

/// The most overloads of one function. The limit bounds the work, since each call is compared with every overload.
const MAX_OVERLOADS: usize = 256;

impl Parser {
    /// Reads a function's prototype or definition, from its name on. `result` is the type that the function returns.
    pub(super) fn function(&mut self, result: Type) -> Parsed {
        let name = self.new_name()?;
        self.cursor.expect("(")?;
        self.scoped(|parser| {
            let parameters = parser.parameters()?;
            let overloads = parser.functions.entry(name.text.clone()).or_default();
            overloads.push(Function { parameters, result });
            if overloads.len() > MAX_OVERLOADS {
                return Err(name.origin.error(format!("too many overloads; the limit is {MAX_OVERLOADS}")));
            }
            let is_prototype = parser.cursor.eat(";");
            if !is_prototype {
                parser.current_function = Some(CurrentFunction { name: name.text.clone(), result });
                parser.block()?;
                parser.current_function = None;
            }
            Ok(())
        })
    }

    /// Reads a function's parameters and the `)` after them, and brings their names into scope.
    fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        if self.cursor.peek(1) == ")" {
            self.cursor.eat("void");
        }
        while !self.cursor.eat(")") {
            if !parameters.is_empty() && !self.cursor.eat(",") {
                return Err(self.cursor.unexpected("`,` or `)`"));
            }
            let qualifiers = self.qualifiers()?;
            let mut ty = self.specifier()?.ty;
            // A parameter need not have a name.
            if self.cursor.is(0, Kind::Word) {
                let name = self.new_name()?.text;
                ty.is_array |= self.array_size()?;
                let variable = Variable { ty, is_constant: false, glsl_name: glsl_name(&name) };
                self.declare(&name, Symbol::Variable(variable));
            }
            let is_written = qualifiers.has("out") || qualifiers.has("inout");
            parameters.push(Parameter { ty, is_written });
        }
        Ok(parameters)
    }

    /// Reads statements and the braces around them.
    fn block(&mut self) -> Parsed {
        let opening = self.cursor.origin().clone();
        self.cursor.expect("{")?;
        while !self.cursor.eat("}") {
            if self.cursor.is_done() {
                return Err(opening.error("this `{` is never closed"));
            }
            self.statement()?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Parsed {
        // Old code may have a variable with the name of a later keyword, such as `case`.
        let is_keyword = self.symbol(self.cursor.peek(0)).is_none();
        match self.cursor.peek(0) {
            "{" => self.scoped(Self::block),
            "if" => self.if_statement(),
            "for" | "while" | "switch" if is_keyword => self.scoped(Self::loop_or_switch),
            "do" => {
                self.cursor.position += 1;
                self.scoped(Self::statement)?;
                self.cursor.expect("while")?;
                // The `(condition);` reads like any expression that stands as a statement.
                self.simple_statement()
            }
            "case" | "default" if is_keyword => {
                self.cursor.position += 1;
                self.optional_expression(":")
            }
            "break" | "continue" | "discard" => {
                self.cursor.position += 1;
                self.cursor.expect(";")
            }
            "return" => self.return_statement(),
            _ => self.simple_statement(),
        }
    }

    fn return_statement(&mut self) -> Parsed {
        self.cursor.expect("return")?;
        if self.cursor.peek(0) != ";" {
            let mut value = self.expression()?;
            let result = self.current_function.as_ref().map_or(Type::UNKNOWN, |function| function.result);
            self.promote_for(&mut value, result);
        }
        self.cursor.expect(";")
    }

    /// Reads an `if` with all its branches. A loop reads each `else if`, so that a long chain does not count as
    /// deep nesting.
    fn if_statement(&mut self) -> Parsed {
        while self.cursor.eat("if") {
            self.cursor.expect("(")?;
            self.expression()?;
            self.cursor.expect(")")?;
            self.scoped(Self::statement)?;
            if !self.cursor.eat("else") {
                return Ok(());
            }
        }
        self.scoped(Self::statement)
    }

    /// Reads a `for`, `while` or `switch`.
    fn loop_or_switch(&mut self) -> Parsed {
        let is_for = self.cursor.take(Kind::Word, "a keyword")?.text == "for";
        self.cursor.expect("(")?;
        if is_for {
            // The initialiser and the condition each end in `;`.
            self.simple_statement()?;
            self.simple_statement()?;
        }
        if self.is_declaration() {
            self.local_declaration()?;
        }
        self.optional_expression(")")?;
        self.statement()
    }

    /// Reads a statement that ends in `;` and holds no other: a declaration, an expression or nothing.
    fn simple_statement(&mut self) -> Parsed {
        if self.drop_precision_statement() {
            Ok(())
        } else if self.is_declaration() {
            self.local_declaration()?;
            self.cursor.expect(";")
        } else {
            self.optional_expression(";")
        }
    }

    /// Reads an expression, if there is one, and then the token `end`.
    fn optional_expression(&mut self, end: &str) -> Parsed {
        if self.cursor.peek(0) != end {
            self.expression()?;
        }
        self.cursor.expect(end)
    }
}
